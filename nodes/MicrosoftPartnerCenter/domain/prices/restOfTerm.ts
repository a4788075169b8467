import { dayInWords, daysAfter, daysBetween, monthsAfter } from '../../plumbing/common/days';
import type { Row } from '../../plumbing/common/json';
import { Money, moneyInWords } from '../../plumbing/common/money';
import { counted } from '../../plumbing/common/text';
import { monthsOfCycle } from '../subscriptions/schedule';
import type { ListedPrice } from './lookUp';

/** Seats that are added today to a running term. */
export interface AddedSeats {
	quantity: number;
	today: string;
	lastDay: string;
}

/** Microsoft charges the present cycle by its days, and each later one whole. */
function cyclesLeft({ today, lastDay }: AddedSeats, cycleMonths: number): Money {
	const nextTerm = daysAfter(lastDay, 1);
	const startOf = (cyclesBack: number): string => monthsAfter(nextTerm, -cyclesBack * cycleMonths);
	let whole = 0;
	while (startOf(whole + 1) >= today) whole++;
	return Money.of(daysBetween(today, startOf(whole)))
		.over(daysBetween(startOf(whole + 1), startOf(whole)))
		.plus(whole);
}

/** It is an estimate, because a running term keeps the price at which it began. */
export function restOfTermCosts(price: ListedPrice, termMonths: number, seats: AddedSeats): Row {
	const { quantity, today, lastDay } = seats;
	const cycleMonths = monthsOfCycle(price.billingCycle) ?? termMonths;
	const total = Money.of(price.unitPrice).times(quantity);
	const ofCycle = total.times(cycleMonths).over(termMonths);
	const restOfTerm = ofCycle.times(cyclesLeft(seats, cycleMonths)).roundIn(price.currency);
	const money = (amount: Money): string => moneyInWords(amount, price.currency);
	const days = counted(daysBetween(today, lastDay) + 1, 'day');
	return {
		quantity,
		total: total.toNumber(),
		restOfTerm: restOfTerm.toNumber(),
		summary: `At list price, ${counted(quantity, 'more seat costs', 'more seats cost')} about ${money(restOfTerm)} for the ${days} until ${dayInWords(lastDay)} ${lastDay.slice(0, 4)}, and then ${money(total)} for each further term of ${counted(termMonths, 'month')}.`,
	};
}
