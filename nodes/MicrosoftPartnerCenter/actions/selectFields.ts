import type { Json, Row } from '../plumbing/common/json';
import { Problem, quote } from '../plumbing/common/problem';
import { keyOf } from '../plumbing/common/verbatimJson';
import { splitList } from '../plumbing/input/choices';
import type { Call } from './call';
import { offeredFields } from './offeredFields';

const IDS =
	/^(id|(customer|subscription|order|cart|invoice|relationship|assignment|referral|reseller|event|resource|meter|correlation|product|sku|bill)Id)$/;
const ERRORS = /^error$|Error$/;

/** Without these a figure would mislead, so they stay wherever they are set. */
const QUALIFIERS = [
	'review',
	'notice',
	'budgetWarning',
	'currency',
	'currencyCode',
	'amendments',
	'isVoid',
	'replacesInvoiceId',
	'difference',
	'totalExcludesAzurePlans',
	'isStale',
	'isInExtendedTerm',
	'tierFrom',
	'tierTo',
];
/** What tells an operation's rows apart, beside their IDs. */
const DISTINCTIONS: Record<string, string[] | undefined> = {
	'price.getAll': ['termDuration', 'billingCycle'],
};
/** Gives nothing when all fields are wanted. `rows` have what Simplify gives and what it leaves out. */
export function selectFields(call: Call, name: string, rows: () => Row[]): Row[] | undefined {
	const asked = splitList(call.value('selectedFields', []));
	if (asked.length === 0) return undefined;
	const all = rows();
	const offered = offeredFields(name, call.value('output'));
	const known = Object.fromEntries(
		[...offered, ...new Set(all.flatMap(Object.keys))].map((field) => [field, null]),
	);
	const wanted = asked.map((field) => keyOf(known, field));
	const unknown = wanted.find((field) => !Object.hasOwn(known, field));
	// Without a row to look at, a name that only some rows have cannot be told from a slip.
	if (unknown && all.some(({ error }) => !error)) {
		throw new Problem(
			`'Fields to Include' has ${quote(unknown)}, which is no field of these rows`,
			`Choose from: ${Object.keys(known).sort().join(', ')}.`,
		);
	}
	const splits =
		call.value('output') === 'totals' ? splitList(call.value('options.splitBy', [])) : [];
	const distinctions = [
		...splits,
		...(call.value('output') === 'totals' ? ['tags'] : []),
		...(DISTINCTIONS[name] ?? []),
	].map((field) => field.toLowerCase());
	const stays = (field: string, value?: Json): boolean =>
		IDS.test(field) ||
		ERRORS.test(field) ||
		distinctions.includes(field.toLowerCase()) ||
		(QUALIFIERS.includes(field) && Boolean(value)) ||
		(field === 'status' && name === 'invoiceLine.getBills') ||
		(field === 'isComplete' && !value) ||
		(field === 'owner' && value !== 'customer');
	return all.map((row) => {
		const kept = Object.keys(row).filter((field) => stays(field, row[field]));
		const fields = row.error ? Object.keys(row) : [...wanted, ...kept];
		return Object.fromEntries(fields.map((field) => [field, row[field] ?? null]));
	});
}
