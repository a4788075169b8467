import { remembering } from '../../../plumbing/common/remembering';
import { lettersOf } from '../../../plumbing/common/text';
import type { Line } from './line';

export const KINDS = [
	'license',
	'azure',
	'reservation',
	'software',
	'marketplace',
	'credit',
	'other',
] as const;
export type Kind = (typeof KINDS)[number];

const TERMS: Array<[words: RegExp, months: number]> = [
	[/\b(one|1)[ -]?month\b|^monthly$/i, 1],
	[/\b(one|1)[ -]?year\b|^annual$/i, 12],
	[/\b(three|3)[ -]?years?\b/i, 36],
];
const USUAL_CREDIT = 15;

/** `TermAndBillingCycle` is prose, with no fixed wording. */
export function termIn(prose: string): number | undefined {
	return TERMS.find(([words]) => words.test(prose))?.[1];
}

/**
 * The kind of a line's product, also where the line is a credit for it. This is Microsoft's own way to
 * tell, from its billing scenarios. Where that is silent, an id decides.
 */
export function productKindOf(line: Line): Kind {
	const [publisher, term] = [line.text('PublisherName'), line.text('TermAndBillingCycle')];
	const productId = line.text('ProductId').toUpperCase();
	if (publisher && !/^Microsoft( Corporation)?$/i.test(publisher)) return 'marketplace';
	if (/reservation|savings plan/i.test(term) || line.id('ReservationOrderId')) return 'reservation';
	if (productId.startsWith('CFQ7')) return 'license';
	if (productId.startsWith('DG7') || /subscription/i.test(term)) return 'software';
	if (!productId && !line.nameOf('TermAndBillingCycle')) return 'other';
	if (!term) return line.day('ChargeEndDate') ? 'azure' : 'software';
	if (termIn(term)) return 'license';
	return productId.startsWith('DZH') ? 'azure' : 'other';
}

const lettersIn = remembering(lettersOf);

/** In lower case, without spaces. */
export function chargeTypeOf(line: Line): string {
	return lettersIn(line.text('ChargeType'));
}

export function isCredit(line: Line): boolean {
	return chargeTypeOf(line) === 'customercredit';
}

/** The partner earned credit, in per cent, from `PriceAdjustmentDescription`. Null where that may be it, in other words. */
export const earnedCreditIn = remembering((adjustments): number | null => {
	const entry = adjustments
		.split(/"\s*,\s*"/)
		.find((one) => /partner[ -]?earned|\bPEC\b/i.test(one));
	if (!entry) return /\b15([.,]0+)?\s*%/.test(adjustments) ? null : 0;
	const percent = Number(
		/(\d+(?:[.,]\d+)?)\s*%/.exec(entry)?.[1].replace(',', '.') ?? USUAL_CREDIT,
	);
	return percent < 100 ? percent : null;
});
