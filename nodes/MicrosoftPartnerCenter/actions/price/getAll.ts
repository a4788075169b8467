import { termMonthsOf } from '../../domain/prices/lookUp';
import { collectPrices } from '../../domain/prices/priceList';
import type { Price } from '../../domain/prices/priceRows';
import { Problem } from '../../plumbing/common/problem';
import { folded, lettersOf, wordsOf } from '../../plumbing/common/text';
import { parseCurrency } from '../../plumbing/input/codes';
import { offerIdOf } from '../../plumbing/input/offers';
import type { Call } from '../call';
import { filtersField, listFields } from '../fields';
import type { Operation } from '../operation';
import { billingCycleField, readBillingCycle } from '../termFields';
import {
	currencyField,
	listChoiceFields,
	NO_CHANGE_COMING,
	priceTermField,
	readList,
	readPriceTerm,
} from './fields';

const MAX_ITEMS = 50_000;

function readFilters(call: Call): { matches: (price: Price) => boolean; needed: string[] } {
	const read = <Value>(
		name: string,
		label: string,
		parse: (text: string) => Value,
	): Value | undefined =>
		call.filter(name, label) === undefined ? undefined : parse(call.text(`filters.${name}`));
	const words = read('search', 'Search', wordsOf) ?? [];
	const currency = read('currency', 'Currency', parseCurrency);
	const months = read('termDuration', 'Term Length', readPriceTerm);
	const cycle = read('billingCycle', 'Billing Cycle', readBillingCycle);
	const onlyChanges = call.filter('onlyPriceChanges', 'Only Price Changes') === true;
	function matches(price: Price): boolean {
		const text = folded(`${price.productTitle} ${price.skuTitle} ${offerIdOf(price)}`);
		// A pasted offer id ends in an availability, which the list does not have.
		if (!words.every((word) => text.includes(word.replace(/^(\w{12}:\w{4}):\w+$/, '$1'))))
			return false;
		return (
			(!currency || price.currency === currency) &&
			(!cycle || lettersOf(price.billingCycle) === cycle) &&
			(!onlyChanges || (price.previousUnitPrice ?? price.unitPrice) !== price.unitPrice) &&
			(months === undefined || termMonthsOf(price.termDuration) === months)
		);
	}
	const needed = [
		months !== undefined && 'TermDuration',
		cycle && 'BillingPlan',
		onlyChanges && 'PreviousValues',
	];
	return { matches, needed: needed.filter((name) => typeof name === 'string') };
}

export const getAll: Operation = {
	effect: 'reads',
	fields: [
		...listChoiceFields,
		...listFields,
		filtersField([
			billingCycleField,
			currencyField,
			{
				displayName: 'Only Price Changes',
				name: 'onlyPriceChanges',
				type: 'boolean',
				default: false,
				description: 'Whether to keep only the rows whose price differs from the month before',
			},
			{
				displayName: 'Search',
				name: 'search',
				type: 'string',
				default: '',
				placeholder: 'e.g. business premium',
				description: 'Keeps the rows that have all of these words in their titles or IDs',
			},
			priceTermField,
		]),
	],
	async *run(call) {
		const [list, { matches, needed }] = [readList(call), readFilters(call)];
		const most = Math.min(call.limit, MAX_ITEMS + 1);
		let count = 0;
		const keep = (price: Price): boolean => count < most && matches(price) && ++count > 0;
		// One item keeps only its finds. Several share the whole list, so that it is downloaded once.
		const prices =
			call.context.getInputData().length === 1
				? await collectPrices(call.client, list, { keep, needed })
				: (
						await call.shared(
							JSON.stringify([list, needed]),
							async (client) => await collectPrices(client, list, { needed }),
						)
					)?.filter(keep);
		if (!prices) call.notice(NO_CHANGE_COMING);
		if (count > MAX_ITEMS) {
			throw new Problem(
				`More than ${MAX_ITEMS.toLocaleString('en-US')} prices match, too many to hold as items`,
				'Add a filter, or use Price > Download.',
			);
		}
		for (const price of prices ?? []) yield { ...price };
	},
};
