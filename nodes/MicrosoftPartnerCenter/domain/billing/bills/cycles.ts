import {
	daysAfter,
	daysBetween,
	monthEnd,
	monthsAfter,
	monthsBetween,
} from '../../../plumbing/common/days';
import { remembering } from '../../../plumbing/common/remembering';
import type { Term } from './charge';

/** Where the cycle that ends on a day can have begun. */
export interface CycleStarts {
	/** By the subscription's own first day, where the cycles follow that. */
	own?: string;
	/** By any first day. Only near a month's end are there several. */
	possible: string[];
}

const daysToMonthEnd = (day: string): number => daysBetween(day, monthEnd(day));

/** Cycles that began on one of a month's last two days keep that distance from each month's end. */
function startByMonthEnd(next: string, months: number): string | undefined {
	const distance = daysToMonthEnd(next);
	return distance < 2 ? daysAfter(monthEnd(next, -months), -distance) : undefined;
}

/** Where a period began that ends before `next`, if periods that count from `first` have such an end. */
function startCountedFrom(
	first: string,
	next: string,
	{ months, isTerm }: { months: number; isTerm: boolean },
): string | undefined {
	const since = monthsBetween(first, next);
	if (since <= 0 || since % months !== 0) return undefined;
	if (isTerm) {
		// Each term counts from the last, so one that a short month has moved stays moved.
		let start = first;
		for (let passed = months; passed < since; passed += months) start = monthsAfter(start, months);
		if (monthsAfter(start, months) === next) return start;
	}
	const byMonthEnd =
		daysToMonthEnd(first) === daysToMonthEnd(next) && startByMonthEnd(next, months);
	if (byMonthEnd) return byMonthEnd;
	return monthsAfter(first, since) === next ? monthsAfter(first, since - months) : undefined;
}

/** It ends with another subscription, and may have taken over that one's cycles. */
function isAligned({ start, end, months }: Term): boolean {
	if (!start || !end || !months) return false;
	return !startCountedFrom(start, daysAfter(end, 1), { months, isTerm: true });
}

function possibleStarts(next: string, months: number): string[] {
	const [plain, last] = [monthsAfter(next, -months), monthEnd(next, -months)];
	// A month's last day stands for each later one that it lacks.
	const count = daysToMonthEnd(next) === 0 ? daysBetween(plain, last) + 1 : 1;
	const starts = Array.from({ length: count }, (_, later) => daysAfter(plain, later));
	return [...new Set([...starts, startByMonthEnd(next, months) ?? plain])];
}

const startsFor = remembering((question): CycleStarts => {
	const [to, months, term] = JSON.parse(question) as [string, number, Term];
	const [next, isTerm] = [daysAfter(to, 1), months === term.months];
	return {
		own:
			term.start && !isAligned(term)
				? startCountedFrom(term.start, next, { months, isTerm })
				: undefined,
		possible: possibleStarts(next, months),
	};
});

export function cycleStarts(to: string, months: number, term: Term): CycleStarts {
	return startsFor(JSON.stringify([to, months, term]));
}
