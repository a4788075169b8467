import type { Row } from '../../plumbing/common/json';
import { Money, moneyInWords } from '../../plumbing/common/money';

export const EXTENDED_TERM_VIEW = 'licensebasedest';

interface Basis {
	termMonths: number;
	billingCycle: string;
	upliftPercent: number;
}

const MONTHLY = { termMonths: 1, billingCycle: 'monthly' };

/** A running extended term has a SKU of its own, whose listed price has the uplift in it. */
export const OWN_PRICE: Basis[] = [{ ...MONTHLY, upliftPercent: 0 }];

/** The SKU of one that is still to come is not known, so Microsoft's rule prices it. The first that is listed counts. */
export const BY_UPLIFT: Basis[] = [
	{ ...MONTHLY, upliftPercent: 3 },
	{ termMonths: 12, billingCycle: 'annual', upliftPercent: 23 },
	{ termMonths: 12, billingCycle: 'monthly', upliftPercent: 23 },
];

export function extendedTermCosts(
	{ unitPrice, currency }: { unitPrice: number; currency: string },
	{ termMonths, upliftPercent }: Basis,
	quantity: number,
): Row {
	const perMonth = Money.of(unitPrice)
		.times(quantity * (100 + upliftPercent))
		.over(100 * termMonths)
		.roundIn(currency);
	return {
		unitPrice: null,
		currency,
		quantity,
		extendedTermPerMonth: perMonth.toNumber(),
		summary: `At list price, the extended term costs about ${moneyInWords(perMonth, currency)} a month.`,
	};
}
