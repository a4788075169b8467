import type { INodeProperties } from 'n8n-workflow';

import { EXTENDED_TERM_VIEW } from '../../domain/prices/extendedTerm';
import { termMonthsOf } from '../../domain/prices/lookUp';
import { LICENSES, type PriceList } from '../../domain/prices/priceList';
import { Problem, quote } from '../../plumbing/common/problem';
import { parseMarket } from '../../plumbing/input/codes';
import type { Call } from '../call';
import { readTerm, termField } from '../termFields';

const VIEWS = [
	{ name: 'Azure Consumption', value: 'azure_consumption' },
	{ name: 'Azure Reservations', value: 'azure_reservations' },
	{ name: 'Licenses', value: LICENSES },
	{ name: 'Licenses at End of Sale', value: 'licensebasedeos' },
	{ name: 'Licenses in an Extended Term', value: EXTENDED_TERM_VIEW },
	{ name: 'Marketplace', value: 'marketplace' },
	{ name: 'Software', value: 'software' },
];

export const NO_CHANGE_COMING =
	'There is no future price list, which means that no change is coming.';

export const marketField: INodeProperties = {
	displayName: 'Market',
	name: 'market',
	type: 'string',
	default: '',
	required: true,
	placeholder: 'e.g. US',
	description: "The customer's country, in two letters",
};

export const viewField: INodeProperties = {
	displayName: 'View',
	name: 'view',
	type: 'options',
	options: VIEWS,
	default: 'updatedlicensebased',
	description: 'Which of the price lists to read',
};

export const currencyField: INodeProperties = {
	displayName: 'Currency',
	name: 'currency',
	type: 'string',
	default: '',
	placeholder: 'e.g. EUR',
	description: 'The currency that you are billed in. Some markets list several.',
};

export const priceTermField: INodeProperties = {
	...termField,
	options: [...(termField.options ?? []), { name: 'Perpetual', value: 'OneTime' }],
};

export function readPriceTerm(value: unknown): number {
	return termMonthsOf(value) ?? readTerm(value);
}

export const listChoiceFields: INodeProperties[] = [
	marketField,
	viewField,
	{
		displayName: 'Timeline',
		name: 'timeline',
		type: 'options',
		options: [
			{ name: 'Current', value: 'current' },
			{ name: 'Future', value: 'future', description: 'The prices that have been announced' },
			{ name: 'History', value: 'history' },
		],
		default: 'current',
	},
	{
		displayName: 'Month',
		name: 'month',
		type: 'string',
		displayOptions: { show: { timeline: ['history'] } },
		default: '',
		required: true,
		placeholder: 'e.g. 2026-03',
	},
];

export function readMarket(call: Call): string {
	return parseMarket(call.text('market'));
}

export function readView(call: Call, name: string): string {
	return call.choice(name, 'View', [
		LICENSES,
		...VIEWS.map(({ value }) => value).filter((one) => one !== LICENSES),
	]);
}

function readMonth(text: string): string {
	const [, year, month] = /^(20\d\d)[-/]?(0[1-9]|1[0-2])(?!\d)/.exec(text) ?? [];
	if (year) return year + month;
	throw new Problem(`'Month' cannot be ${quote(text)}`, 'Write it as 2026-03.');
}

export function readList(call: Call): PriceList {
	const timeline = call.choice('timeline', 'Timeline', ['current', 'future', 'history']);
	const month = timeline === 'history' ? readMonth(call.text('month')) : undefined;
	return { market: readMarket(call), view: readView(call, 'view'), timeline, month };
}
