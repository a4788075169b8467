import type { INodeProperties } from 'n8n-workflow';

import type { WantedLine } from '../../domain/buying/catalogue';
import { createCart } from '../../domain/buying/quote';
import { asRow, asRows } from '../../plumbing/common/json';
import { Problem, quote, unwrap } from '../../plumbing/common/problem';
import { unwrapPasted, withoutLocator } from '../../plumbing/input/ids';
import { parseWholeNumber } from '../../plumbing/input/numbers';
import { parseOffer } from '../../plumbing/input/offers';
import type { Call } from '../call';
import { customerField, locatorModes, optionsField } from '../fields';
import type { Operation } from '../operation';
import { billingCycleField, readBillingCycle, readTerm, termField } from '../termFields';
import { quoteRow } from './row';

const productField: INodeProperties = {
	displayName: 'Product',
	name: 'offerId',
	type: 'resourceLocator',
	default: { mode: 'list', value: '' },
	required: true,
	typeOptions: { loadOptionsDependsOn: ['customerId.value'] },
	modes: locatorModes('searchOffers', 'CFQ7TTC0LH18:0001'),
};

const quantityField: INodeProperties = {
	displayName: 'Quantity',
	name: 'quantity',
	type: 'number',
	typeOptions: { minValue: 1 },
	default: 1,
};

function readLines(call: Call): WantedLine[] {
	const lines = asRows(call.value('lines.line', []));
	if (lines.length === 0)
		throw new Problem('The cart has no line', "Press 'Add Line', and choose a product.");
	return lines.map((line) => ({
		offer: unwrap(parseOffer(withoutLocator(line.offerId))),
		quantity: unwrap(parseWholeNumber(line.quantity, 'Quantity', 1)),
		termMonths: readTerm(line.termDuration),
		billingCycle: readBillingCycle(line.billingCycle),
	}));
}

/** A blank one is a direct sale. An expression that finds nothing must not become one. */
function readReseller(call: Call): string | undefined {
	const value = withoutLocator({ reseller: '', ...asRow(call.value('options', {})) }.reseller);
	const text =
		typeof value === 'string' || typeof value === 'number' ? unwrapPasted(String(value)) : '?';
	if (/^\d{0,12}$/.test(text)) return text || undefined;
	throw new Problem(
		`'Reseller' cannot be ${quote(value ?? 'nothing')}`,
		"Use its partner ID, which Reseller > Get Many gives as 'resellerId', or remove the option.",
	);
}

export const create: Operation = {
	effect: 'buys',
	fields: [
		customerField,
		{
			displayName: 'Lines',
			name: 'lines',
			type: 'fixedCollection',
			typeOptions: { multipleValues: true },
			placeholder: 'Add Line',
			default: {},
			options: [
				{
					displayName: 'Line',
					name: 'line',
					values: [productField, quantityField, termField, billingCycleField],
				},
			],
		},
		{
			displayName: 'Confirm Partner of Record',
			name: 'confirmPartnerOfRecord',
			type: 'boolean',
			default: false,
			description:
				"Whether to state to Microsoft that the order names every partner in the sale: the 'Reseller' if there is one, and otherwise you alone. This is your own statement. Microsoft may refuse the cart without it.",
		},
		optionsField([
			{
				displayName: 'Reseller',
				name: 'reseller',
				type: 'resourceLocator',
				default: { mode: 'list', value: '' },
				description: 'For indirect providers: the reseller who sells to this customer',
				modes: locatorModes('searchResellers', '4100001'),
			},
		]),
	],
	async *run(call) {
		call.requireFixed('confirmPartnerOfRecord', 'Confirm Partner of Record');
		const request = {
			lines: readLines(call),
			resellerId: readReseller(call),
			confirmsPartnerOfRecord: call.isOn('confirmPartnerOfRecord', 'Confirm Partner of Record'),
			customerId: await call.customerId(),
		};
		yield await quoteRow(call, await createCart(call.client, request));
	},
};
