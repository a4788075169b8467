import type { Row } from '../../plumbing/common/json';
import { withoutLocator } from '../../plumbing/input/ids';
import type { Call } from '../call';
import { locatorModes, optionsField } from '../fields';
import type { Operation } from '../operation';
import { billingCycleField } from '../termFields';
import { currencyField, marketField, priceTermField, viewField } from './fields';
import { priceRowOf } from './priceRow';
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
				'Whether to price what each input item has: a subscription, a change of its seats, a price, the lines of a cart, or an event with its details',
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
					'Whether to price what a subscription renews as, on that day and with its seats. An extended term is priced by the month, and one that ends gives no price.',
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
