import { dayInWords, daysBetween } from '../../../plumbing/common/days';
import { groupBy } from '../../../plumbing/common/groupBy';
import { decimalsOf } from '../../../plumbing/common/money';
import { byText, counted, oneLine } from '../../../plumbing/common/text';
import { exactSum } from '../decimalSum';
import { Fraction } from '../fraction';
import type { BillLine } from './billLines';
import { describeLine, isLongPeriod, whatHappened } from './descriptions';
import type { Nature } from './seatEvents';

type Reason = 'seats' | 'price' | 'usage' | 'new' | 'ended' | 'oneOff';
export type BillChange = { description: string; amount: number; reason: Reason };

/** Months differ in length by this much. */
const DAYS_ALIKE = 3;
const REASON_OF: Partial<Record<Nature, Reason>> = {
	seatChange: 'seats',
	move: 'seats',
	cancellation: 'ended',
};

const priceOfAll = (lines: BillLine[]): number => exactSum(lines.map(({ price = 0 }) => price));
const seatsOfAll = (lines: BillLine[]): number => exactSum(lines.map(({ seats = 1 }) => seats));
const isRecurring = ({ nature }: BillLine): boolean => nature === 'cycle';

function daysOf({ from, to }: BillLine): number {
	return from && to ? daysBetween(from, to) : 0;
}

/** "5 seats added on 16 November". */
function eventInWords(line: BillLine): string {
	return `${line.name}, ${whatHappened(line) ?? 'a charge'}${line.from ? ` on ${dayInWords(line.from)}` : ''}`;
}

/** The services' changes are rounded one by one, so the largest takes what that leaves over. */
function usageChanges(before: BillLine[], now: BillLine[], decimals: number): BillChange[] {
	const entries = [
		...before
			.flatMap(({ services }) => services)
			.map(([name, price]) => ({ name, price: (price as Fraction).times(-1) })),
		...now
			.flatMap(({ services }) => services)
			.map(([name, price]) => ({ name, price: price as Fraction })),
	];
	const changes = largestFirst(
		[...groupBy(entries, ({ name }) => name)].map(([name, own]): BillChange => ({
			description: `${[...now, ...before][0].name}, usage of ${oneLine(name) || 'other services'}`,
			amount: Fraction.sum(own.map(({ price }) => price)).round(decimals),
			reason: 'usage',
		})),
	);
	changes[0].amount = exactSum([
		priceOfAll(now),
		-priceOfAll(before),
		...changes.slice(1).map(({ amount }) => -amount),
	]);
	return changes;
}

function recurringChanges(before: BillLine[], now: BillLine[], decimals: number): BillChange[] {
	const [[last], [line]] = [before, now];
	const amount = exactSum([priceOfAll(now), -priceOfAll(before)]);
	if (!line && !last) return [];
	if (!line)
		return [
			isLongPeriod(last)
				? {
						description: `${describeLine(last)}, was on the last bill and is not due now`,
						amount,
						reason: 'oneOff',
					}
				: { description: `${last.name} has ended`, amount, reason: 'ended' },
		];
	if (!last)
		return [
			{
				description: describeLine(line),
				amount,
				reason: isLongPeriod(line) && (line.chargeType !== 'new' || !line.to) ? 'oneOff' : 'new',
			},
		];
	if (line.seats === undefined && line.kind !== 'reservation')
		return [{ description: `${line.name}, usage`, amount, reason: 'usage' }];
	const isAlike =
		before.length === now.length && Math.abs(daysOf(line) - daysOf(last)) <= DAYS_ALIKE;
	if (!isAlike)
		return [
			{
				description: `${line.name} is charged for another length of time`,
				amount,
				reason: 'oneOff',
			},
		];

	const [oldSeats, seats] = [before, now].map(seatsOfAll);
	const ofSeats =
		oldSeats === 0
			? amount
			: Fraction.of(priceOfAll(before))
					.times(seats - oldSeats)
					.over(oldSeats)
					.round(decimals);
	return [
		{
			description: `${line.name}, ${counted(seats, 'seat')} in place of ${oldSeats}`,
			amount: ofSeats,
			reason: 'seats',
		},
		{
			description: `${line.name} has another price`,
			amount: exactSum([amount, -ofSeats]),
			reason: 'price',
		},
	];
}

function changesOfItem(before: BillLine[], now: BillLine[], decimals: number): BillChange[] {
	if ([...before, ...now][0].kind === 'azure') return usageChanges(before, now, decimals);
	const events = (lines: BillLine[]): BillLine[] => lines.filter((line) => !isRecurring(line));
	return [
		...recurringChanges(before.filter(isRecurring), now.filter(isRecurring), decimals),
		...events(now).map((line): BillChange => ({
			description: eventInWords(line),
			amount: priceOfAll([line]),
			reason: (line.nature && REASON_OF[line.nature]) ?? 'oneOff',
		})),
		...events(before).map((line): BillChange => ({
			description: `${eventInWords(line)}, was on the last bill`,
			amount: -priceOfAll([line]),
			reason: 'oneOff',
		})),
	];
}

function largestFirst(changes: BillChange[]): BillChange[] {
	return changes.sort(
		(one, other) =>
			Math.abs(other.amount) - Math.abs(one.amount) || byText(one.description, other.description),
	);
}

/** Why one complete bill differs from another. The amounts add up to the difference in price. */
export function changesBetween(
	before: BillLine[],
	now: BillLine[],
	currency: string,
): BillChange[] {
	const [old, fresh] = [before, now].map((lines) => groupBy(lines, ({ item }) => item));
	const items = [...new Set([...old.keys(), ...fresh.keys()])];
	return largestFirst(
		items
			.flatMap((item) =>
				changesOfItem(old.get(item) ?? [], fresh.get(item) ?? [], decimalsOf(currency)),
			)
			.filter(({ amount }) => amount !== 0),
	);
}
