import { createHash } from 'node:crypto';

import { groupBy } from '../../plumbing/common/groupBy';
import type { Row } from '../../plumbing/common/json';
import { attempt, Problem, quote } from '../../plumbing/common/problem';
import type { Call } from '../call';
import { readSourceName } from './billSource';
import { readLineCustomer } from './fetchLines';

const SETTINGS = { priceRules: 'Price Rules', defaultMarkup: 'Default Markup', options: 'Options' };
const OF_OWN_LINES = {
	filters: 'Filters',
	invoiceId: 'Invoice',
	binaryPropertyName: 'Input Binary Field',
};
/** Without one of these, an expression gives every item the same. */
const READS_ITS_ITEM =
	/\$(json|item|node|data|position|binary|thisItem|fromAI)|\.item\b|itemMatching/;

const digestOf = (value: unknown): string =>
	createHash('sha256')
		.update(JSON.stringify([value]))
		.digest('base64');

/** Each request's items, by the first of them. An item that cannot be read stands alone, and fails in its turn. */
async function itemsByRequest(call: Call): Promise<Map<number, number[]>> {
	const items = [...call.context.getInputData().keys()];
	// Files and items are all of one invoice.
	if (readSourceName(call) !== 'invoice') return new Map([[0, items]]);
	const requests: Array<{ item: number; key: unknown }> = [];
	for (const item of items) {
		const own = call.forItem(item);
		const key = await attempt(
			async () =>
				await Promise.resolve(
					JSON.stringify([own.id('invoiceId').toUpperCase(), readLineCustomer(own)]),
				),
		);
		requests.push({ item, key: key.ok ? key.value : item });
	}
	const groups = [...groupBy(requests, ({ key }) => key).values()];
	return new Map(groups.map((own) => [own[0].item, own.map(({ item }) => item)]));
}

function differ(what: string): Problem {
	return new Problem(
		`Several input items ask for the same bills, with different ${what}`,
		"One run gives each bill once. If the items are your rules, set 'Price Rules' to {{ $input.all() }}.",
	);
}

/** Rules come as items, and each item runs the node. Only the first that asks for an invoice is answered. */
export async function isFirstToAsk(call: Call): Promise<boolean> {
	const items = (await call.oncePerRun('requests', async () => await itemsByRequest(call))).get(
		call.itemIndex,
	);
	if (!items) return false;
	const ofOwnLines = readSourceName(call) === 'invoice' ? {} : OF_OWN_LINES;
	for (const [name, label] of Object.entries({ ...SETTINGS, ...ofOwnLines })) {
		if (items.length === 1 || !READS_ITS_ITEM.test(JSON.stringify(call.stored(name) ?? '')))
			continue;
		const digest = digestOf(call.value(name));
		if (items.some((item) => digestOf(call.forItem(item).value(name)) !== digest))
			throw differ(`'${label}'`);
	}
	return true;
}

/** Two requests can share a bill, as when one names a customer by its ID and the other by its domain. */
export function notYetGiven(call: Call, bills: Row[]): Row[] {
	const given = call.oncePerRun('bills', () => new Map<unknown, unknown>());
	return bills.filter(({ billId, price, payer }) => {
		if (!given.has(billId)) return given.set(billId, price);
		if (given.get(billId) !== price) throw differ(`prices for ${quote(payer)}`);
		return false;
	});
}
