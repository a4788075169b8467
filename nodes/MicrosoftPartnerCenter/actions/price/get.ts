import { Problem, unwrap } from '../../common/problem';
import { lettersOf } from '../../common/text';
import { parseDate } from '../../input/dates';
import { parseOffer } from '../../input/offers';
import { parseWholeNumber } from '../../input/numbers';
import { sumOf } from '../../buying/cart';
import { PERPETUAL, PriceIndex, priceOn } from '../../prices/lookUp';
import { collectPrices, VIEWS_WITHOUT_FUTURE, type PriceList } from '../../prices/priceList';
import type { Call } from '../call';
import { optionsField } from '../fields';
import type { Operation } from '../operation';
import { billingCycleField, readBillingCycle } from '../termFields';
import {
	currencyField,
	marketField,
	priceTermField,
	readCurrency,
	readMarket,
	readPriceTerm,
	readView,
	viewField,
} from './fields';

const UNLESS_FROM_INPUT = { show: { productFromInput: [false] } };

function productField(call: Call, name: string): unknown {
	if (!call.flag('productFromInput', 'Take Product From Input')) return call.value(name);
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

/** A blank date and today's are now, and an expression that finds nothing an error. */
function readTime(value: unknown, now: string): string {
	const date = unwrap(parseDate(value, { label: 'Date', zone: 'utc', edge: 'start' }));
	const time = date?.toUTC().toISO() ?? now;
	const day = time.slice(0, 10);
	if (day === now.slice(0, 10) && time < now) return now;
	if (day.slice(0, 7) >= now.slice(0, 7)) return time;
	throw new Problem(
		`'Date' is ${day}, which is before this month's price list`,
		"For an earlier month, use Price > Get Many with 'Timeline' set to History.",
	);
}

export const get: Operation = {
	effect: 'reads',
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
		{ ...priceTermField, displayOptions: UNLESS_FROM_INPUT },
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
			{
				displayName: 'Quantity',
				name: 'quantity',
				type: 'number',
				typeOptions: { minValue: 1 },
				default: 1,
				description: "Adds 'total', the price of this many seats for the whole term",
			},
			viewField,
		]),
	],
	async *run(call) {
		const options = { date: '', currency: '', ...(call.value('options', {}) as object) };
		const offer = unwrap(parseOffer(productField(call, 'offerId')));
		const cycle = productField(call, 'billingCycle');
		// An order of perpetual software has no term.
		const termMonths =
			lettersOf(cycle) === 'onetime' && !productField(call, 'termDuration')
				? PERPETUAL
				: readPriceTerm(productField(call, 'termDuration'));
		const wanted = {
			offer,
			termMonths,
			billingCycle: termMonths === PERPETUAL ? '' : readBillingCycle(cycle),
			currency: readCurrency(String(options.currency ?? '')),
		};
		const now = new Date(call.client.settings.clock.now()).toISOString();
		const time = readTime(options.date, now);
		const list = { market: readMarket(call), view: readView(call, 'options.view') };
		const current = await indexOf(call, { ...list, timeline: 'current' });
		const needsFuture = time > now && !VIEWS_WITHOUT_FUTURE.includes(list.view);
		const future = needsFuture ? await indexOf(call, { ...list, timeline: 'future' }) : undefined;
		const price = priceOn(wanted, { current, future }, { time, now });
		const quantity =
			'quantity' in options && unwrap(parseWholeNumber(options.quantity, 'Quantity', 1));
		yield { ...price, ...(quantity && { quantity, total: sumOf([price.unitPrice * quantity]) }) };
	},
};
