import { Problem, quote, unwrap } from '../../../../plumbing/common/problem';
import { DAY } from '../../../../plumbing/common/time';
import { parseDate } from '../../../../plumbing/input/dates';
import { asNumber, isAmbiguousNumber } from '../../../../plumbing/input/numbers';
import { monthsOf } from '../../../subscriptions/schedule';
import { Fraction } from '../../fraction';
import { termIn } from '../../lines/kinds';

// A cell of a price rule, as people fill it in. Each reader gives its value, or throws what is wrong with it.
const SYMBOLS = new Map([
	['€', ['EUR']],
	['£', ['GBP']],
	['₹', ['INR']],
	['₩', ['KRW']],
	['¥', ['JPY', 'CNY']],
	['$', ['USD', 'CAD', 'AUD', 'NZD', 'TWD', 'SGD', 'HKD', 'MXN']],
]);
const TERM_WORDS = new Map([
	['month', 1],
	['yearly', 12],
	['year', 12],
	['triennial', 36],
]);

function cannotBe(label: string, value: unknown, cure: string): Problem {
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

export function readPercent(value: unknown, label: string, { below = Infinity } = {}): number {
	const percent = typeof value === 'number' ? value : numberIn(String(value).replace(/%\s*$/, ''));
	if (percent !== undefined && percent >= -100 && percent < below) return percent;
	throw cannotBe(
		label,
		value,
		`Write a percentage${below < Infinity ? ` below ${below}` : ''}, e.g. 15%.`,
	);
}

/** A sheet gives a cell that shows 15% as 0.15. */
export function readPercentCell(value: unknown, label: string, limits?: { below: number }): number {
	const percent = readPercent(value, label, limits);
	if (percent === 0 || Math.abs(percent) >= 1 || String(value).includes('%')) return percent;
	throw cannotBe(
		label,
		value,
		`That may mean ${Fraction.of(percent).times(100).round(4)}% or ${percent}%. Write 15 for 15%, in a cell that is not formatted as a percentage. Below 1%, write it as text with the sign.`,
	);
}

export function readCurrencies(value: unknown): string[] {
	const text = String(value).trim().toUpperCase();
	const currencies = /^[A-Z]{3}$/.test(text) ? [text] : SYMBOLS.get(text);
	if (currencies) return currencies;
	throw cannotBe('currency', value, 'Write its three letters, e.g. EUR.');
}

/** `currencies` are those that its sign can stand for. */
export function readMoney(value: unknown): { amount: number; currencies?: string[] } {
	const [, before, digits = '', after] =
		/^([^\d-]*)(\d.*\d|\d)(\D*)$/.exec(String(value).trim()) ?? [];
	const amount = typeof value === 'number' ? value : numberIn(digits);
	const sign = `${before}${after}`.trim().toUpperCase();
	if (
		amount === undefined ||
		amount < 0 ||
		(sign && !SYMBOLS.has(sign) && !/^[A-Z]{3}$/.test(sign))
	)
		throw cannotBe('monthlyPrice', value, 'Write an amount with two decimals or none, e.g. 12.50.');
	return { amount, ...(sign && { currencies: readCurrencies(sign) }) };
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

/** A data table gives a day as the instant at which it begins, in UTC or in the user's zone. */
export function readDayCell(value: unknown, zone: string): string {
	const date = unwrap(parseDate(value, { label: 'from', zone, edge: 'start' }));
	const isUtcMidnight = Number(date) % DAY === 0;
	return (isUtcMidnight ? date?.toUTC() : date)?.toISODate() ?? '';
}
