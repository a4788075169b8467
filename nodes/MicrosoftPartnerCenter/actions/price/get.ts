import { Problem, unwrap } from '../../common/problem';
import { parseDate } from '../../input/dates';
import { parseOffer } from '../../input/offers';
import { PriceIndex, priceOn } from '../../prices/lookUp';
import { collectPrices, type PriceList } from '../../prices/priceList';
import type { Call } from '../call';
import { optionsField } from '../fields';
import type { Operation } from '../operation';
import { billingCycleField, readBillingCycle, readTerm, termField } from '../termFields';
import {
	currencyField,
	marketField,
	readCurrency,
	readMarket,
	readView,
	viewField,
} from './fields';

const UNLESS_FROM_INPUT = { show: { productFromInput: [false] } };

function productField(call: Call, name: string): unknown {
	if (call.value('productFromInput', false) !== true) return call.value(name);
	const { json } = call.context.getInputData()[call.itemIndex];
	if (name in json) return json[name];
	throw new Problem(
		`The input item has no '${name}'`,
		"Connect a node that gives subscriptions, or turn off 'Take Product From Input'.",
	);
}

async function indexOf(call: Call, list: PriceList): Promise<PriceIndex> {
	return await call.shared(JSON.stringify(list), async (client) => {
		const needed = ['TermDuration', 'BillingPlan'];
		return new PriceIndex(
			(await collectPrices(client, list, { needed, isMarketKnown: true })) ?? [],
		);
	});
}

/** Prices change with the UTC day. A blank date is today, and an expression that finds nothing an error. */
function readDay(value: unknown, today: string): string {
	const date = unwrap(parseDate(value, { label: 'Date', zone: 'utc', edge: 'start' }));
	const day = date?.toUTC().toISODate() ?? today;
	if (day.slice(0, 7) >= today.slice(0, 7)) return day;
	throw new Problem(
		`'Date' is ${day}, which is before this month's price list`,
		"For an earlier month, use Price > Get Many with 'Timeline' set to History.",
	);
}

export const get: Operation = {
	fields: [
		marketField,
		{
			displayName: 'Take Product From Input',
			name: 'productFromInput',
			type: 'boolean',
			noDataExpression: true,
			default: false,
			description:
				"Whether each input item is a subscription, with its own 'offerId', 'termDuration' and 'billingCycle'",
		},
		{
			displayName: 'Offer ID',
			name: 'offerId',
			type: 'string',
			displayOptions: UNLESS_FROM_INPUT,
			default: '',
			required: true,
			placeholder: 'e.g. CFQ7TTC0LH18:0001',
			description: "A subscription has it as 'offerId', and what it renews as under 'nextTerm'",
		},
		{ ...termField, displayOptions: UNLESS_FROM_INPUT },
		{ ...billingCycleField, displayOptions: UNLESS_FROM_INPUT },
		optionsField([
			currencyField,
			{
				displayName: 'Date',
				name: 'date',
				type: 'dateTime',
				default: '',
				description:
					'Gives the price that will hold on this UTC day, as far as Microsoft has announced it',
			},
			viewField,
		]),
	],
	async *run(call) {
		const options = { date: '', currency: '', ...(call.value('options', {}) as object) };
		const wanted = {
			offer: unwrap(parseOffer(productField(call, 'offerId'))),
			termMonths: readTerm(productField(call, 'termDuration')),
			billingCycle: readBillingCycle(productField(call, 'billingCycle')),
			currency: readCurrency(String(options.currency ?? '')),
		};
		const today = new Date().toISOString().slice(0, 10);
		const day = readDay(options.date, today);
		const list = { market: readMarket(call), view: readView(call, 'options.view') };
		const current = await indexOf(call, { ...list, timeline: 'current' });
		const future = day > today ? await indexOf(call, { ...list, timeline: 'future' }) : undefined;
		yield priceOn(wanted, { current, future }, { day, today });
	},
};
