import type { IBinaryKeyData, IExecuteFunctions } from 'n8n-workflow';

import { resolveCustomer } from '../domain/reads/customerLookup';
import { identifyCustomer } from '../domain/reads/customers';
import type { SubscriptionIds } from '../domain/reads/subscriptions';
import type { ApiClient } from '../plumbing/api/client';
import type { SharedReading } from '../plumbing/api/sharedReadings';
import { isRow, type Row } from '../plumbing/common/json';
import { Problem, unwrap } from '../plumbing/common/problem';
import { parseChoice, parseFlag } from '../plumbing/input/choices';
import { parseCustomer, type CustomerReference } from '../plumbing/input/customer';
import { parseDate, type DateRange } from '../plumbing/input/dates';
import { parseId, type IdName, withoutLocator } from '../plumbing/input/ids';
import { parsePositiveNumber, parseWholeNumber } from '../plumbing/input/numbers';
import { showNotice } from '../plumbing/n8n/notices';
import type { ParameterReader } from '../plumbing/n8n/parameters';
import type { Writer } from '../plumbing/writes/writer';

export class FileOutput {
	constructor(
		readonly json: Row,
		readonly binary: IBinaryKeyData,
	) {}
}

export interface Connection {
	client: ApiClient;
	shared: SharedReading;
}

/** One operation for one input item: its parameters, checked, and the client to use. */
export class Call {
	readonly afterDelivery: Array<() => unknown> = [];

	constructor(
		readonly context: IExecuteFunctions,
		readonly itemIndex: number,
		readonly writer: Writer,
		private readonly connection: Connection | undefined,
		private readonly readParameter: ParameterReader,
		private readonly ofRun = new Map<string, unknown>(),
	) {}

	/** For reading another item's parameters. */
	forItem(item: number): Call {
		const { context, writer, connection, readParameter, ofRun } = this;
		return new Call(context, item, writer, connection, readParameter, ofRun);
	}

	get client(): ApiClient {
		return this.connected.client;
	}

	get shared(): SharedReading {
		return this.connected.shared;
	}

	private get connected(): Connection {
		if (this.connection) return this.connection;
		throw new TypeError('An operation without a credential has asked for its client');
	}

	/** For what must be remembered only if this item's rows leave the node. */
	onceDelivered(remember: () => unknown): void {
		this.afterDelivery.push(remember);
	}

	/** What all items of a run share. */
	oncePerRun<Value>(name: string, make: () => Value): Value {
		if (!this.ofRun.has(name)) this.ofRun.set(name, make());
		return this.ofRun.get(name) as Value;
	}

	/** A parameter as the workflow has it, before its expression is evaluated. */
	stored(name: string): unknown {
		const [top, inner] = name.split('.');
		const outer: unknown = this.context.getNode().parameters[top];
		return inner && isRow(outer) ? outer[inner] : outer;
	}

	/** `name` may be a path into a collection, such as `filters.from`. */
	value(name: string, fallback: unknown = null): unknown {
		return this.readParameter(name, this.itemIndex, fallback);
	}

	text(name: string): string {
		const value = this.value(name);
		return typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
	}

	/** An expression can give anything, so a choice is checked like any other input. */
	choice<T extends string>(name: string, label: string, choices: readonly [T, ...T[]]): T {
		return unwrap(parseChoice(this.text(name) || choices[0], label, choices));
	}

	/** For a write, where an expression that finds nothing must not become the default. */
	requiredChoice<T extends string>(name: string, label: string, choices: readonly [T, ...T[]]): T {
		if (this.text(name)) return this.choice(name, label, choices);
		throw new Problem(`'${label}' has no value`, `Use one of: ${choices.join(', ')}.`);
	}

	flag(name: string, label: string, fallback = false): boolean {
		return unwrap(parseFlag(this.value(name), label, fallback));
	}

	/** For a safeguard, where an expression that finds nothing must not become the default. */
	isOn(name: string, label: string): boolean {
		const value = this.value(name, false);
		if (typeof value === 'boolean') return value;
		return unwrap(parseChoice(this.text(name), label, ['true', 'false'])) === 'true';
	}

	wholeNumber(name: string, label: string, least: number): number {
		return unwrap(parseWholeNumber(this.value(name), label, least));
	}

	/** For a safeguard. n8n evaluates an imported expression even where the editor offers none. */
	requireFixed(name: string, label: string): void {
		if (!/\$fromAI/i.test(JSON.stringify(this.stored(name) ?? ''))) return;
		throw new Problem(
			`'${label}' is left to the AI agent, and would then limit nothing`,
			'Enter a fixed value.',
		);
	}

	/** A limit on a write, as a whole number that no AI agent chooses. */
	cap(name: string, label: string): number {
		this.requireFixed(name, label);
		return this.wholeNumber(name, label, 0);
	}

	positiveNumber(name: string, label: string, fallback?: number): number {
		return unwrap(parsePositiveNumber(this.value(name, fallback), label));
	}

	id(name: Exclude<IdName, 'customerId'>): string {
		return unwrap(parseId(name, withoutLocator(this.value(name))));
	}

	async customerId(): Promise<string> {
		return await resolveCustomer(
			this.shared,
			unwrap(parseCustomer(withoutLocator(this.value('customerId')))),
		);
	}

	async customerIdentity(customerId: string): Promise<Row> {
		return await identifyCustomer(this.shared, customerId);
	}

	async subscriptionIds(): Promise<SubscriptionIds> {
		const subscriptionId = this.id('subscriptionId');
		return { customerId: await this.customerId(), subscriptionId };
	}

	/** A filter that is there but empty is an error, or one customer would get everybody's rows. */
	customerFilter(): CustomerReference | undefined {
		const filters = this.value('filters', {}) as { customerId?: unknown };
		return 'customerId' in filters
			? unwrap(parseCustomer(withoutLocator(filters.customerId)))
			: undefined;
	}

	async customerIdFilter(): Promise<string | undefined> {
		const customer = this.customerFilter();
		return customer && (await resolveCustomer(this.shared, customer));
	}

	/** A blank filter is none. An expression that finds nothing is an error, and not every row. */
	filter(name: string, label: string): unknown {
		const filters = { [name]: '', ...(this.value('filters', {}) as object) };
		const value: unknown = filters[name];
		if (value !== undefined && value !== null) return value === '' ? undefined : value;
		throw new Problem(`The filter '${label}' has no value`, 'Check its expression, or remove it.');
	}

	/** Shown above the output in the editor. */
	notice(message: string): void {
		showNotice(this.context, message);
	}

	/** A blank date is an open end. An expression that finds nothing is an error. */
	dateRange(): DateRange {
		const zone = this.context.getTimezone();
		const filters = { from: '', to: '', ...(this.value('filters', {}) as object) };
		const from = unwrap(parseDate(filters.from, { label: 'From', zone, edge: 'start' }));
		const to = unwrap(parseDate(filters.to, { label: 'To', zone, edge: 'end' }));
		if (from && to && from > to)
			throw new Problem("'From' is later than 'To'", 'Swap the two dates.');
		return { from, to };
	}

	/** Hands a file to n8n's binary storage. */
	async file(
		json: Row,
		{ bytes, fileName, mimeType }: { bytes: Buffer; fileName: string; mimeType: string },
	): Promise<FileOutput> {
		const stored = await this.context.helpers.prepareBinaryData(bytes, fileName, mimeType);
		return new FileOutput(
			{ ...json, fileName },
			{ [this.text('options.binaryPropertyName') || 'data']: stored },
		);
	}

	get limit(): number {
		return this.flag('returnAll', 'Return All', true)
			? Infinity
			: Math.ceil(this.positiveNumber('limit', 'Limit'));
	}
}
