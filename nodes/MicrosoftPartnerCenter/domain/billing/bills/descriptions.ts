import { daysBetween, shortDay } from '../../../plumbing/common/days';
import { counted } from '../../../plumbing/common/text';
import type { Kind } from '../lines/kinds';
import type { Nature } from './seatEvents';

/** A period that is longer than this needs its years. */
const LONG_PERIOD_DAYS = 62;

/** What a line of a bill is about. */
export interface Subject {
	name: string;
	kind: Kind | 'fee';
	nature?: Nature;
	/** Below zero for a refund. Missing for a sum. */
	seats?: number;
	isTrial?: boolean;
	from?: string;
	to?: string;
}

export function isLongPeriod({ from, to }: Subject): boolean {
	return !from || !to || daysBetween(from, to) > LONG_PERIOD_DAYS;
}

export function periodInWords(subject: Subject): string | undefined {
	const { from, to } = subject;
	const isLong = isLongPeriod(subject);
	const inWords = (day: string): string =>
		isLong ? `${shortDay(day)} ${day.slice(0, 4)}` : shortDay(day);
	return from && [...new Set([from, to ?? from])].map(inWords).join(' to ');
}

/** "2 seats added". */
export function whatHappened({ kind, nature, seats, isTrial }: Subject): string | undefined {
	if (seats === undefined)
		return new Map([
			['azure', 'usage'],
			['credit', 'credit'],
			['reservation', 'reservation'],
		]).get(kind);
	const [ofCharge, ofRefund] = {
		cycle: ['', ' refunded'],
		seatChange: [' added', ' removed'],
		cancellation: ['', ' canceled'],
		move: [' moved here', ' moved to another product'],
	}[nature ?? 'cycle'];
	return (
		counted(Math.abs(seats), isTrial ? 'trial seat' : 'seat') + (seats < 0 ? ofRefund : ofCharge)
	);
}

/** For the customer's eyes, so it has no cost and no margin. */
export function describeLine(subject: Subject): string {
	return [subject.name, whatHappened(subject), periodInWords(subject)].filter(Boolean).join(', ');
}
