import { daysAfter } from '../../../../plumbing/common/days';
import { Money } from '../../../../plumbing/common/money';
import { remembering } from '../../../../plumbing/common/remembering';
import { toIsoText } from '../../../../plumbing/input/dateSpellings';
import { dayIn } from '../../lines/line';

/** What a file must settle as a whole, with the two answers to each. */
export const QUESTIONS = {
	decimalMark: ['point', 'comma'],
	dateOrder: ['monthFirst', 'dayFirst'],
} as const;
export type Question = keyof typeof QUESTIONS;

/** What a cell means under each of the two answers. It is undefined where the cell rules that answer out. */
export type Meanings = [first: string | undefined, second: string | undefined];

/** A currency's sign or letters, spaces, and the apostrophes of Swiss thousands. */
const AROUND_AMOUNT = /(?<![A-Z])[A-Z]{3}(?![A-Z])|[A-Z]{0,2}\p{Sc}|\bkr\b\.?|[\s'’\p{Cf}]/gu;
const WITH_POINT = /^(\d*|[1-9]\d{0,2}(,\d\d)*(,\d{3})+)(\.\d*)?(e[+-]?\d+)?$/i;
const NUMERIC_DATE = /^(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?:,? +\d\d?[:.]\d\d.*)?$/;
const EXCEL_DAY = /^\d{5}([.,]\d+)?$/;

function withPoint(digits: string, sign: string): string | undefined {
	const plain = sign + digits.replaceAll(',', '');
	return WITH_POINT.test(digits) && Money.parse(plain) ? plain : undefined;
}

/** Accountants put a minus behind an amount or brackets around it, and write a dash for 0. */
export const meaningsOfAmount = remembering((written): Meanings => {
	const text = written.replace(/[\p{Pd}−]/gu, '-').replace(AROUND_AMOUNT, '');
	if (text === '-') return ['0', '0'];
	const negative = /^-(.*)|(.*)-$|^\((.*)\)$/.exec(text)?.slice(1).join('');
	const [digits, sign] = negative === undefined ? [text.replace(/^\+/, ''), ''] : [negative, '-'];
	const swapped = digits.replace(/[.,]/g, (mark) => (mark === '.' ? ',' : '.'));
	return [withPoint(digits, sign), withPoint(swapped, sign)];
});

export const isExcelDay = (text: string): boolean => EXCEL_DAY.test(text);
export const isNumericDate = (text: string): boolean => NUMERIC_DATE.test(text);

/** Nobody writes the month first with dots. */
export const meaningsOfDate = remembering((text): Meanings => {
	const [, first, mark, second, year] = NUMERIC_DATE.exec(text) ?? [];
	if (first) {
		const dayOf = (month: string, day: string): string | undefined =>
			dayIn(`${month}/${day}/${year.padStart(4, '20')}`);
		return [mark === '.' ? undefined : dayOf(first, second), dayOf(second, first)];
	}
	const iso = isExcelDay(text)
		? daysAfter('1899-12-30', parseInt(text))
		: (dayIn(text) ?? toIsoText(text));
	const day = typeof iso === 'string' ? dayIn(iso) : undefined;
	return [day, day];
});
