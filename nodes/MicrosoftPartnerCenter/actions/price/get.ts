import { costsOf } from '../../domain/prices/costs';
import { PERPETUAL, PriceIndex, priceOn } from '../../domain/prices/lookUp';
import { collectPrices, type PriceList, VIEWS_WITHOUT_FUTURE } from '../../domain/prices/priceList';
import type { Row } from '../../plumbing/common/json';
import { Problem, unwrap } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { parseCurrency } from '../../plumbing/input/codes';
import { parseDate } from '../../plumbing/input/dates';
import { withoutLocator } from '../../plumbing/input/ids';
import { parseWholeNumber } from '../../plumbing/input/numbers';
import { parseOffer } from '../../plumbing/input/offers';
import type { Call } from '../call';
import { locatorModes, optionsField } from '../fields';
import type { Operation } from '../operation';
import { billingCycleField, readBillingCycle } from '../termFields';
import {
	currencyField,
	marketField,
	priceTermField,
	readMarket,
	readPriceTerm,
	readView,
	viewField,
} from './fields';
import type { Product } from './products';
import { nextTermIn, productsIn } from './products';

const UNLESS_FROM_INPUT = { show: { productFromInput: [false] } };

function readProducts(call: Call): Array<Product | undefined> {
	if (!call.flag('productFromInput', 'Take Product From Input'))
		return [
			{
				offerId: withoutLocator(call.value('offerId')),
				termDuration: call.value('termDuration'),
				billingCycle: call.value('billingCycle'),
			},
		];
	const item = call.context.getInputData()[call.itemIndex].json as Row;
	return call.flag('options.forNextTerm', 'Price the Next Term')
		? [nextTermIn(item)]
		: productsIn(item);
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

async function priceRowOf(call: Call, product: Product): Promise<Row> {
	const options = {
		date: product.date ?? '',
		currency: '',
		...(call.value('options', {}) as object),
	};
	const offer = unwrap(parseOffer(product.offerId));
	// An order of perpetual software has no term.
	const termMonths =
		lettersOf(product.billingCycle) === 'onetime' && !product.termDuration
			? PERPETUAL
			: readPriceTerm(product.termDuration);
	const wanted = {
		offer,
		termMonths,
		billingCycle: termMonths === PERPETUAL ? '' : readBillingCycle(product.billingCycle),
		currency: parseCurrency(String(options.currency ?? '')),
	};
	const now = new Date(call.client.settings.clock.now()).toISOString();
	const time = readTime(options.date, now);
	const list = { market: readMarket(call), view: readView(call, 'options.view') };

	const current = await indexOf(call, { ...list, timeline: 'current' });
	const needsFuture = time > now && !VIEWS_WITHOUT_FUTURE.includes(list.view);
	const future = needsFuture ? await indexOf(call, { ...list, timeline: 'future' }) : undefined;
	const price = priceOn(wanted, { current, future }, { time, now });
	const quantity =
		'quantity' in options
			? unwrap(parseWholeNumber(options.quantity, 'Quantity', 1))
			: product.quantity;
	return { ...price, ...costsOf(price, termMonths, { ...product, quantity }) };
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
				'Whether to price what each input item has: a subscription, a price, the lines of a cart, or an event with its details',
		},
		{
			displayName: 'Product',
			name: 'offerId',
			type: 'resourceLocator',
			displayOptions: UNLESS_FROM_INPUT,
			default: { mode: 'list', value: '' },
			required: true,
			typeOptions: { loadOptionsDependsOn: ['market', 'options.view'] },
			modes: locatorModes('searchPricedProducts', 'CFQ7TTC0LH18:0001'),
			description: "A subscription has its ID as 'offerId', and what it renews as under 'nextTerm'",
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
				displayName: 'Price the Next Term',
				name: 'forNextTerm',
				type: 'boolean',
				displayOptions: { show: { '/productFromInput': [true] } },
				default: false,
				description:
					'Whether to price what a subscription renews as, on that day and with its seats. One that does not renew gives no price.',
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
		for (const product of readProducts(call))
			yield product ? await priceRowOf(call, product) : { unitPrice: null, summary: '' };
	},
};
