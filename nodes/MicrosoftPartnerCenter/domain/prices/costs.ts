import type { Row } from '../../plumbing/common/json';
import { Money, moneyInWords } from '../../plumbing/common/money';
import { counted } from '../../plumbing/common/text';
import { PERPETUAL, type ListedPrice } from './lookUp';
import { PRICE_DECIMALS } from './priceRows';

export interface Seats {
	quantity?: number;
	spareSeats?: number;
	seatChange?: number;
}

/** What so many seats come to at a price, in figures and in words. */
export function costsOf(
	price: ListedPrice,
	termMonths: number,
	{ quantity, spareSeats, seatChange }: Seats,
): Row {
	const { unitPrice, unitPriceToday, priceChanges, currency } = price;
	const money = (amount: number): string => moneyInWords(amount, currency);
	const times = (seats: number, months = 1): number =>
		Money.of(unitPrice).times(seats).over(months).round(PRICE_DECIMALS).toNumber();
	const term = termMonths === PERPETUAL ? 'once' : `for ${counted(termMonths, 'month')}`;
	const figures = {
		...(quantity && { quantity, total: times(quantity) }),
		...(spareSeats && { savings: times(spareSeats) }),
		...(seatChange && termMonths !== PERPETUAL && { monthlyChange: times(seatChange, termMonths) }),
	};
	const { total, savings, monthlyChange } = figures;
	const sentences = [
		monthlyChange
			? `That is ${money(Math.abs(monthlyChange))} a month ${monthlyChange > 0 ? 'more' : 'less'}, at list price.`
			: `At list price, ${counted(quantity ?? 1, 'seat costs', 'seats cost')} ${money(total ?? unitPrice)} ${term}.`,
		savings && `Dropping the spare ones saves ${money(savings)}.`,
		priceChanges &&
			`The price changes: a seat goes from ${money(Number(unitPriceToday))} to ${money(unitPrice)}.`,
	];
	return { ...figures, summary: sentences.filter(Boolean).join(' ') };
}
