import type { Json, Row } from '../../plumbing/common/json';
import { asRow, asRows, asText } from '../../plumbing/common/json';
import { moneyInWords } from '../../plumbing/common/money';
import { customerInWords, oneLine } from '../../plumbing/common/text';
import { minuteInWords } from '../../plumbing/common/time';
import { parseTimestamp } from '../../plumbing/input/dates';
import type { Subject } from './catalogue';
import { findEvent } from './catalogue';

const MOST_LISTED = 3;
const FIELD_WORDS = new Map([
	['quantity', 'the seats'],
	['autoRenewEnabled', 'auto-renew'],
	['friendlyName', 'the nickname'],
	['status', 'the status'],
	['billingCycle', 'the billing cycle'],
	['termDuration', 'the term'],
]);

function text(value: unknown): string | undefined {
	return typeof value === 'string' ? oneLine(value) || undefined : undefined;
}

function listed(entries: string[], most = MOST_LISTED): string {
	return (
		entries.slice(0, most).join(', ') +
		(entries.length > most ? ` and ${entries.length - most} more` : '')
	);
}

function money(amount: unknown, currency: unknown): string | undefined {
	return typeof amount === 'number' ? moneyInWords(amount, text(currency) ?? '') : undefined;
}

function invoiceInWords(
	{ invoiceId }: Row,
	{ totalCharges, currencyCode, isVoid, replacesInvoiceId }: Row,
): unknown[] {
	return [
		text(invoiceId),
		money(totalCharges, currencyCode),
		isVoid && 'which is void',
		replacesInvoiceId && `which replaces ${text(replacesInvoiceId)}`,
	];
}

function overBudget({ customers }: Row): unknown[] {
	if (!Array.isArray(customers)) return [];
	const each = asRows(customers).map(
		(one) =>
			`${customerInWords(one)} has spent ${money(one.totalCost, one.currencyCode) ?? 'more'}${typeof one.percentUsed === 'number' ? ` (${Math.round(one.percentUsed)}% of its budget)` : ''}`,
	);
	return [listed(each, 20) || 'the usage figures lag by a day or more, and do not show who yet'];
}

/** What an event is about, by a name where one is known, and else by its id. */
const ABOUT: Partial<Record<Subject, (event: Row, resource: Row) => unknown[]>> = {
	subscription: ({ subscriptionId }, { offerName, friendlyName }) => [
		text(offerName) ?? text(friendlyName) ?? text(subscriptionId),
	],
	invoice: invoiceInWords,
	budget: (_, resource) => overBudget(resource),
	referral: ({ referralId }, { customerProfile, name, details }) => {
		const value = money(asRow(details).dealValue || undefined, asRow(details).currency);
		return [
			text(asRow(customerProfile).name) ?? text(name) ?? text(referralId),
			value && `worth ${value}`,
		];
	},
	gdap: (_, { displayName }) => [text(displayName)],
	fraud: ({ subscriptionId }, { fraudEvents }) => [
		text(asRows(fraudEvents)[0]?.subscriptionName) ?? text(subscriptionId),
	],
};

function valueInWords(value: Json | undefined): string {
	if (typeof value === 'boolean') return value ? 'on' : 'off';
	return typeof value === 'number' ? String(value) : (text(value) ?? 'nothing');
}

function changeInWords({ field, before, after }: Row): string {
	const name = FIELD_WORDS.get(asText(field) ?? '') ?? `'${text(field)}'`;
	const isPlain = [before, after].every((value) => value === null || typeof value !== 'object');
	return isPlain ? `${name} from ${valueInWords(before)} to ${valueInWords(after)}` : name;
}

function whoDidWhat({ userPrincipalName, changes }: Row): string | undefined {
	const who = text(userPrincipalName);
	const seatsFirst = [...asRows(changes)].sort(
		(one, other) => Number(other.field === 'quantity') - Number(one.field === 'quantity'),
	);
	if (seatsFirst.length === 0) return who && `That was done by ${who}.`;
	return `${who ?? 'Somebody'} changed ${listed(seatsFirst.map(changeInWords))}.`;
}

/** One line for a person. Without details it says what the event alone shows. */
export function eventSummary(event: Row): string {
	const known = findEvent(asText(event.eventName));
	const what =
		known?.happened ??
		`Partner Center sent ${text(event.eventName) ? `the event '${text(event.eventName)}'` : 'an event without a name'}`;
	const about =
		(known && ABOUT[known.subject]?.(event, asRow(event.resource))?.filter(Boolean)) ?? [];
	const customer = text(event.customerName)
		? customerInWords({ ...event, customerId: null })
		: text(event.customerId) && `the customer ${text(event.customerId)}`;
	const time = parseTimestamp(event.changedAt);
	const parts = [
		about.length > 0 ? `${what}: ${about.join(', ')}` : what,
		customer && `for ${customer}`,
		time && `at ${minuteInWords(time.toMillis())}`,
	];
	return [
		`${parts.filter(Boolean).join(', ')}.`,
		whoDidWhat(asRow(event.auditRecord)),
		event.detailsError && 'Some of its details could not be read.',
	]
		.filter(Boolean)
		.join(' ');
}
