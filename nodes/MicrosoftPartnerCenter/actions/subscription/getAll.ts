import { DateTime } from 'luxon';

import { guidOf } from '../../domain/reads/customers';
import { subscriptionsRequest } from '../../domain/reads/subscriptions';
import { passesFilters, type SubscriptionFilters } from '../../domain/subscriptions/filters';
import { readPools } from '../../domain/subscriptions/licenseJoin';
import { seatUseIn, UNKNOWN_USE } from '../../domain/subscriptions/seatUse';
import type { Subscription } from '../../domain/subscriptions/facts';
import { parseSubscription } from '../../domain/subscriptions/subscription';
import { subscriptionRow } from '../../domain/subscriptions/subscriptionRow';
import { subscriptionSummary } from '../../domain/subscriptions/summary';
import { allRows } from '../../plumbing/api/paging';
import { collect } from '../../plumbing/common/inOrder';
import { asRow, type Row } from '../../plumbing/common/json';
import { attempt, Problem, quote, unwrap } from '../../plumbing/common/problem';
import { parseChoice, splitList } from '../../plumbing/input/choices';
import { parseWholeNumber } from '../../plumbing/input/numbers';
import type { Call } from '../call';
import { filtersField, listFields, optionsField, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { refusalOption, scopeFromCustomer, scopeOf, sweepScope, withSummaries } from '../sweep';
import { readTerm, termField } from '../termFields';
import { simplifySubscription } from './simplify';

const STATUSES = ['active', 'deleted', 'disabled', 'expired', 'pending', 'suspended'];

function readFilters(call: Call): SubscriptionFilters {
	const statuses = splitList(call.filter('status', 'Status')).map((one) =>
		unwrap(parseChoice(one, 'Status', STATUSES)),
	);
	const termMonths = splitList(call.filter('termDuration', 'Term Length')).map(readTerm);
	const label = 'Term Ends Within (Days)';
	const days = call.filter('termEndsWithinDays', label);
	return {
		...(call.filter('productName', 'Product Name') !== undefined && {
			productName: call.text('filters.productName'),
		}),
		onlyPaid: call.isOn('filters.onlyPaid', 'Only Paid'),
		onlyLongTerms: call.isOn('filters.onlyLongTerms', 'Only Long Terms'),
		canAddSeats: call.isOn('filters.canAddSeats', 'Only Where Seats Can Be Added'),
		...(statuses.length > 0 && { statuses }),
		...(termMonths.length > 0 && { termMonths }),
		...(days !== undefined && { termEndsWithinDays: unwrap(parseWholeNumber(days, label, 0)) }),
	};
}

async function* parsed(rows: AsyncIterable<Row>): AsyncGenerator<Subscription> {
	for await (const row of rows) yield parseSubscription(row);
}

function theOnly(rows: Row[], { productName }: SubscriptionFilters): Row[] {
	if (rows.length === 1) return rows;
	throw new Problem(
		`The customer has ${rows.length} such subscriptions${productName ? ` of ${quote(productName)}` : ''}, and not exactly one`,
		'Check the filters. If several subscriptions match, use Subscription > Get with the ID of one.',
	);
}

/** The rows are worth more than the counts, so a failure is said on each. */
async function seatUseOf(
	call: Call,
	customerId: string,
	all: Subscription[],
	keepSpare: number,
): Promise<(one: Subscription) => Row> {
	const pools = await attempt(async () => await readPools(call, customerId, all));
	if (!pools.ok) return () => ({ ...UNKNOWN_USE, seatUseError: pools.problem.summary });
	const uses = new Map(pools.value.flatMap((pool) => [...seatUseIn(pool, keepSpare)]));
	return (one) => uses.get(one) ?? UNKNOWN_USE;
}

export const getAll: Operation = {
	effect: 'reads',
	fields: [
		...scopeFromCustomer,
		...listFields,
		simplifyField,
		filtersField([
			{
				displayName: 'Exactly One',
				name: 'exactlyOne',
				type: 'boolean',
				displayOptions: { show: { '/scope': ['customer'] } },
				default: false,
				description:
					'Whether to fail unless exactly one subscription passes the filters, e.g. before a change',
			},
			{
				displayName: 'Only Long Terms',
				name: 'onlyLongTerms',
				type: 'boolean',
				default: false,
				description:
					'Whether to keep only running subscriptions whose present or next term is a year or more',
			},
			{
				displayName: 'Only Paid',
				name: 'onlyPaid',
				type: 'boolean',
				default: false,
				description: 'Whether to leave out trials',
			},
			{
				displayName: 'Only Where Seats Can Be Added',
				name: 'canAddSeats',
				type: 'boolean',
				default: false,
				description:
					'Whether to leave out those to which Change Quantity would refuse to add a seat now, such as a trial or an extended term',
			},
			{
				displayName: 'Product Name',
				name: 'productName',
				type: 'string',
				default: '',
				placeholder: 'e.g. Microsoft 365 Business Basic',
				description: "The product's whole name, in any letter case",
			},
			{
				displayName: 'Status',
				name: 'status',
				type: 'options',
				options: [
					{ name: 'Active', value: 'active' },
					{ name: 'Deleted', value: 'deleted' },
					{ name: 'Disabled', value: 'disabled' },
					{ name: 'Expired', value: 'expired' },
					{ name: 'Pending', value: 'pending' },
					{ name: 'Suspended', value: 'suspended' },
				],
				default: 'active',
			},
			{
				displayName: 'Term Ends Within (Days)',
				name: 'termEndsWithinDays',
				type: 'number',
				typeOptions: { minValue: 0 },
				default: 30,
				description: 'Keeps the terms that end from today until this many days from now, in UTC',
			},
			termField,
		]),
		optionsField([
			{ ...refusalOption, displayOptions: { show: { '/scope': ['allCustomers'] } } },
			{
				displayName: 'Include Seat Use',
				name: 'includeSeatUse',
				type: 'boolean',
				default: false,
				description:
					"Whether to add how many seats are assigned, and how many could go at the renewal. It reads each customer's licenses, which needs App + User.",
			},
			{
				displayName: 'Keep Spare',
				name: 'keepSpare',
				type: 'number',
				typeOptions: { minValue: 0 },
				default: 0,
				description:
					"With 'Include Seat Use', how many unassigned seats of each license a customer keeps, e.g. for new hires",
			},
		]),
	],
	simplify: simplifySubscription,
	async *run(call) {
		const [filters, now] = [readFilters(call), DateTime.utc()];
		const includesSeatUse = call.flag('options.includeSeatUse', 'Include Seat Use');
		const options = { keepSpare: 0, ...asRow(call.value('options', {})) };
		const keepSpare = unwrap(parseWholeNumber(options.keepSpare, 'Keep Spare', 0));

		async function* rowsOf(customerId: string): AsyncGenerator<Row> {
			const listed = allRows(call.client, subscriptionsRequest(customerId));
			// Spare seats are shared out among all subscriptions, whatever the filters show.
			const all = includesSeatUse ? (await collect(listed)).map(parseSubscription) : undefined;
			let useOf: ((one: Subscription) => Row) | undefined;
			for await (const subscription of all ?? parsed(listed)) {
				if (!passesFilters(subscription, filters, now)) continue;
				useOf ??= all && (await seatUseOf(call, customerId, all, keepSpare));
				yield {
					...subscriptionRow(subscription),
					...useOf?.(subscription),
					customerId,
					subscriptionId: guidOf(subscription.row.id),
				};
			}
		}

		async function* rowsOfOne(customerId: string): AsyncGenerator<Row> {
			const rows = call.isOn('filters.exactlyOne', 'Exactly One')
				? theOnly(await collect(rowsOf(customerId)), filters)
				: rowsOf(customerId);
			for await (const row of rows) yield { ...row, ...(await call.customerIdentity(customerId)) };
		}

		yield* withSummaries(
			scopeOf(call) === 'allCustomers'
				? sweepScope(call, rowsOf)
				: rowsOfOne(await call.customerId()),
			subscriptionSummary,
		);
	},
};
