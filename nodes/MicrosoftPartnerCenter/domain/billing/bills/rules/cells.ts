import type { DateTime } from 'luxon';

import { Money } from '../../../../plumbing/common/money';
import { Problem, quote, unwrap } from '../../../../plumbing/common/problem';
import { lettersOf } from '../../../../plumbing/common/text';
import { parseDate } from '../../../../plumbing/input/dates';
import { asNumber, isAmbiguousNumber } from '../../../../plumbing/input/numbers';
import { monthsOf } from '../../../subscriptions/schedule';
import { termIn } from '../../lines/kinds';
import type { BillingPlan } from '../charge';

// A cell of a price rule, as people fill it in. Each reader gives its value, or throws what is wrong with it.
const SYMBOLS = new Map([
	['€', ['EUR']],
	['£', ['GBP']],
	['₹', ['INR']],
	['₩', ['KRW']],
	['¥', ['JPY', 'CNY']],
	['$', ['USD', 'CAD', 'AUD', 'NZD', 'TWD', 'SGD', 'HKD', 'MXN']],
]);
const MAX_PERCENT = 10_000;
const MAX_AMOUNT = 1e9;
const PLAN_WORDS = new Map<string, BillingPlan>([
	['monthly', 'monthly'],
	...['annual', 'annually', 'yearly'].map((word) => [word, 'annual'] as const),
	...['once', 'onetime', 'prepaid', 'upfront'].map((word) => [word, 'once'] as const),
]);
const TERM_WORDS = new Map([
	['month', 1],
	['yearly', 12],
	['year', 12],
	['triennial', 36],
]);

export function cannotBe(label: string, value: unknown, cure: string): Problem {
	return new Problem(`'${label}' cannot be ${quote(value)}`, cure);
}

/** "12.50", "12,50", "1,250.00", "1.250,00" and "1 250". Not "1.250", which has two meanings. */
function numberIn(text: string): number | undefined {
	const plain = text.replace(/[\s'’]/g, '').replace('−', '-');
	if (isAmbiguousNumber(plain)) return undefined;
	const withPoint = /^[+-]?\d{1,3}(,\d{3})+\.\d+$/.test(plain)
		? plain.replaceAll(',', '')
		: plain.replace(/\.(?=\d{3}[.,])/g, '').replace(',', '.');
	return asNumber(withPoint);
}

/** A sheet gives a cell that shows 15% as 0.15, and one that shows 120% as 1.2. */
export function readPercent(value: unknown, label: string): number {
	const percent = typeof value === 'number' ? value : numberIn(String(value).replace(/%\s*$/, ''));
	const below = label === 'margin' ? 100 : MAX_PERCENT;
	if (percent === undefined || !(percent >= -100 && percent < below))
		throw cannotBe(
			label,
			value,
			`Write a percentage${percent === undefined ? '' : ` from -100 to below ${below.toLocaleString('en-US')}`}, e.g. 15%.`,
		);
	if (percent === 0 || percent < -1 || percent >= 2 || String(value).includes('%')) return percent;
	const shown = Money.of(percent).times(100).toNumber();
	throw cannotBe(
		label,
		value,
		`That may mean ${shown}% or ${percent}%. Write it as text with the sign: ${shown}% or ${percent}%. In a sheet, do not format the cell as a percentage.`,
	);
}

export function readCurrencies(value: unknown): string[] {
	const text = String(value).trim().toUpperCase();
	const currencies = /^[A-Z]{3}$/.test(text) ? [text] : SYMBOLS.get(text);
	if (currencies) return currencies;
	throw cannotBe('currency', value, 'Write its three letters, e.g. EUR.');
}

/** `currencies` are those that its sign can stand for. */
export function readMoney(
	value: unknown,
	label: string,
	{ least = 0, most = MAX_AMOUNT } = {},
): { amount: Money; currencies?: string[] } {
	const text = String(value).trim();
	const [, before, digits = '', after] =
		/^(\D*?)(\d.*\d|\d)(\D*)$/.exec(text.replace(/^(\D*)[-−]/, '$1')) ?? [];
	const amount =
		typeof value === 'number' ? value : numberIn(/^\D*[-−]/.test(text) ? `-${digits}` : digits);
	const sign = typeof value === 'number' ? '' : `${before}${after}`.trim().toUpperCase();
	if (
		amount === undefined ||
		!(amount >= least) ||
		(sign && !SYMBOLS.has(sign) && !/^[A-Z]{3}$/.test(sign))
	)
		throw cannotBe(label, value, 'Write an amount with two decimals or none, e.g. 12.50.');
	if (Math.abs(amount) > most)
		throw cannotBe(label, value, `The limit is ${most.toLocaleString('en-US')}.`);
	return { amount: Money.of(amount), ...(sign && { currencies: readCurrencies(sign) }) };
}

export function readPlanCell(value: unknown): BillingPlan {
	const plan = PLAN_WORDS.get(lettersOf(value));
	if (plan) return plan;
	throw cannotBe('billingPlan', value, 'Write monthly, annual or once.');
}

export function readResellerCell(value: unknown): string {
	if (/^[1-9]\d*$/.test(String(value))) return String(value);
	throw cannotBe('reseller', value, "Write the reseller's Partner ID, which has digits only.");
}

export function readTermCell(value: unknown): number {
	const text = String(value).trim();
	const months =
		monthsOf(text) ??
		TERM_WORDS.get(text.toLowerCase()) ??
		termIn(text) ??
		Number(/^(12|36)( months)?$/i.exec(text)?.[1]);
	if ([1, 12, 36].includes(months)) return months;
	throw cannotBe('term', value, 'Write 1 month, 1 year or 3 years.');
}

/**
 * A data table gives a day as the instant at which it began in somebody's browser. Unless that is midnight in
 * UTC or in the workflow's zone, it is one day here and another there.
 */
export function readDayCell(value: unknown, label: string, zone: string): string {
	const read = (inZone: string): DateTime =>
		unwrap(parseDate(value, { label, zone: inZone, edge: 'start' })) as DateTime;
	const [inUtc, atHome] = [read('utc'), read(zone)];
	const isInstant = +inUtc === +read('utc+1');
	const offset = /[+-]\d\d:\d\d$/.exec(String(value))?.[0];
	const readings = [inUtc, atHome, ...(offset && isInstant ? [read(`utc${offset}`)] : [])];
	const day = isInstant ? readings.find((date) => +date === +date.startOf('day')) : inUtc;
	if (day) return day.toISODate() as string;
	throw cannotBe(
		label,
		value,
		`That is a moment, and its day depends on the time zone. Write the day as text, such as ${inUtc.plus({ hours: 12 }).toISODate()}, or give the workflow the time zone in which it was entered.`,
	);
}
