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

/** Microsoft's own way to tell, from its billing scenarios. Where that is silent, a product's id decides. */
export function kindOf(line: {
	chargeType: string;
	publisher: string;
	term: string;
	productId: string;
	hasEnd: boolean;
}): Kind {
	const { chargeType, publisher, term, productId, hasEnd } = line;
	if (chargeType === 'customercredit') return 'credit';
	if (publisher && !/^Microsoft( Corporation)?$/i.test(publisher)) return 'marketplace';
	if (/reservation|savings plan/i.test(term)) return 'reservation';
	if (productId.startsWith('CFQ7')) return 'license';
	if (productId.startsWith('DG7') || /subscription/i.test(term)) return 'software';
	if (termIn(term)) return 'license';
	if (!term) return hasEnd ? 'azure' : 'software';
	return productId.startsWith('DZH') ? 'azure' : 'other';
}

/** The partner earned credit, in per cent, from `PriceAdjustmentDescription`. Null where that may be it, in other words. */
export function earnedCreditIn(adjustments: string): number | null {
	const entry = adjustments
		.split(/"\s*,\s*"/)
		.find((one) => /partner[ -]?earned|\bPEC\b/i.test(one));
	if (!entry) return /\b15([.,]0+)?\s*%/.test(adjustments) ? null : 0;
	const percent = Number(
		/(\d+(?:[.,]\d+)?)\s*%/.exec(entry)?.[1].replace(',', '.') ?? USUAL_CREDIT,
	);
	return percent < 100 ? percent : null;
}
