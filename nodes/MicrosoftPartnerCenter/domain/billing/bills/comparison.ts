import { dayInWords, daysBetween } from '../../../plumbing/common/days';
import { groupBy } from '../../../plumbing/common/groupBy';
import { Money, moneyInWords, smallestUnitOf } from '../../../plumbing/common/money';
import { byText, counted, oneLine } from '../../../plumbing/common/text';
import type { BillLine } from './billLine';
import { describeLine, isLongPeriod, whatHappened } from './descriptions';
import { costOf } from './pricing';
import type { Nature } from './seatEvents';

type Reason = 'seats' | 'price' | 'usage' | 'new' | 'ended' | 'oneOff';
export type BillChange = { description: string; amount: Money; reason: Reason };

/** Months differ in length by this much. */
const DAYS_ALIKE = 3;
const REASON_OF: Partial<Record<Nature, Reason>> = {
	seatChange: 'seats',
	move: 'seats',
	cancellation: 'ended',
};
const OCCASIONS = new Map([
	['renew', 'is a renewal'],
	['changebillingplan', 'is on a new billing plan'],
]);

const exactPriceOf = (lines: BillLine[]): Money =>
	Money.sum(lines.map(({ priced }) => priced.price ?? 0));
const priceOfAll = (lines: BillLine[]): Money => Money.sum(lines.map(({ price }) => price ?? 0));
const seatsOfAll = (lines: BillLine[]): number =>
	lines.reduce((sum, { seats = 1 }) => sum + seats, 0);
const isRecurring = ({ nature }: BillLine): boolean => nature === 'cycle';

function daysOf({ from, to }: BillLine): number {
	return from && to ? daysBetween(from, to) : 0;
}

/** "5 seats added on 16 November". */
function eventInWords(line: BillLine): string {
	return `${line.name}, ${whatHappened(line) ?? 'a charge'}${line.from ? ` on ${dayInWords(line.from)}` : ''}`;
}

/** A line that is split by service has that in its name already. */
function usageInWords(lines: BillLine[], service: string): string {
	const line = lines.find(({ services = [] }) => services.some(([name]) => name === service));
	const { name, productName } = line as BillLine;
	return productName === 'Azure plan'
		? `${name}, usage of ${oneLine(service) || 'other services'}`
		: `${name}, usage`;
}

/** The services' changes are rounded one by one, so the largest takes what that leaves over. */
function usageChanges(before: BillLine[], now: BillLine[], currency: string): BillChange[] {
	const entries = [
		...before
			.flatMap(({ services = [] }) => services)
			.map(([name, price]) => ({ name, price: (price as Money).negated })),
		...now
			.flatMap(({ services = [] }) => services)
			.map(([name, price]) => ({ name, price: price as Money })),
	];
	const changes = largestFirst(
		[...groupBy(entries, ({ name }) => name)].map(([name, own]): BillChange => ({
			description: usageInWords([...now, ...before], name),
			amount: Money.sum(own.map(({ price }) => price)).roundIn(currency),
			reason: 'usage',
		})),
	);
	changes[0].amount = priceOfAll(now)
		.minus(priceOfAll(before))
		.minus(Money.sum(changes.slice(1).map(({ amount }) => amount)));
	return changes;
}

/** A product that is on one of the two bills only. */
function comingOrGoing(line: BillLine, amount: Money, isOnLastBill: boolean): BillChange {
	const isLong = line.kind !== 'fee' && isLongPeriod(line);
	if (isOnLastBill && !isLong)
		return { description: `${line.name} has ended`, amount, reason: 'ended' };
	const isNew = !isOnLastBill && (!isLong || (line.chargeType === 'new' && line.to !== undefined));
	const remark = isOnLastBill
		? 'was on the last bill and is not due now'
		: OCCASIONS.get(line.chargeType ?? '');
	return {
		description: [describeLine(line), remark].filter(Boolean).join(', '),
		amount,
		reason: isNew ? 'new' : 'oneOff',
	};
}

/** Microsoft cuts each line's cost off at the cent, which shows in the price of one seat. */
function isSamePrice(before: BillLine[], now: BillLine[], currency: string): boolean {
	const cent = smallestUnitOf(currency);
	const [old, fresh] = [before, now].map((lines) => {
		const [price, cost] = [exactPriceOf(lines), costOf(lines)];
		const blur = cost.sign === 0 ? Money.ZERO : cent.times(price).over(cost).size;
		return { least: price.over(seatsOfAll(lines)), blur: blur.over(seatsOfAll(lines)).size };
	});
	const rise = fresh.least.minus(old.least);
	return rise.sign === 0 || rise.size.compare(rise.sign > 0 ? old.blur : fresh.blur) < 0;
}

function priceChangeInWords(before: BillLine[], now: BillLine[], currency: string): string {
	const [[last], [line]] = [before, now];
	const [old, fresh] = [before, now].map((lines) =>
		moneyInWords(exactPriceOf(lines).over(seatsOfAll(lines) || 1), currency),
	);
	const cause =
		last.hasDiscount && !line.hasDiscount
			? ': its promotion has ended, so the price goes'
			: line.chargeType === 'renew'
				? ' has renewed at another price,'
				: ' has another price,';
	return `${line.name}${cause} from ${old} to ${fresh}${line.seats === undefined ? '' : ' a seat'}`;
}

function recurringChanges(before: BillLine[], now: BillLine[], currency: string): BillChange[] {
	const [[last], [line]] = [before, now];
	const amount = priceOfAll(now).minus(priceOfAll(before));
	if (!line && !last) return [];
	if (!line || !last) return [comingOrGoing(line ?? last, amount, !line)];
	if (line.seats === undefined && !['reservation', 'fee'].includes(line.kind))
		return [{ description: `${line.name}, usage`, amount, reason: 'usage' }];
	if (line.plan && last.plan && line.plan !== last.plan) {
		const description = `${line.name} has a new billing plan, ${line.plan} in place of ${last.plan}`;
		return [{ description, amount, reason: 'oneOff' }];
	}
	if (before.length !== now.length || Math.abs(daysOf(line) - daysOf(last)) > DAYS_ALIKE) {
		const renewal = line.chargeType === 'renew' ? ' has renewed, and' : '';
		const description = `${line.name}${renewal} is charged for another length of time`;
		return [{ description, amount, reason: 'oneOff' }];
	}

	const [oldSeats, seats] = [before, now].map(seatsOfAll);
	const ofSeats =
		oldSeats === 0 || seats === 0 || (seats !== oldSeats && isSamePrice(before, now, currency))
			? amount
			: exactPriceOf(before)
					.times(seats - oldSeats)
					.over(oldSeats)
					.roundIn(currency);
	return [
		{
			description: `${line.name}, ${counted(seats, 'seat')} in place of ${oldSeats}`,
			amount: ofSeats,
			reason: 'seats',
		},
		{
			description: priceChangeInWords(before, now, currency),
			amount: amount.minus(ofSeats),
			reason: 'price',
		},
	];
}

function changesOfItem(before: BillLine[], now: BillLine[], currency: string): BillChange[] {
	if ([...before, ...now][0].kind === 'azure') return usageChanges(before, now, currency);
	const events = (lines: BillLine[]): BillLine[] => lines.filter((line) => !isRecurring(line));
	return [
		...recurringChanges(before.filter(isRecurring), now.filter(isRecurring), currency),
		...events(now).map((line): BillChange => ({
			description: eventInWords(line),
			amount: priceOfAll([line]),
			reason: (line.nature && REASON_OF[line.nature]) ?? 'oneOff',
		})),
		...events(before).map((line): BillChange => ({
			description: `${eventInWords(line)}, was on the last bill`,
			amount: priceOfAll([line]).negated,
			reason: 'oneOff',
		})),
	];
}

function largestFirst(changes: BillChange[]): BillChange[] {
	return changes.sort(
		(one, other) =>
			other.amount.size.compare(one.amount.size) || byText(one.description, other.description),
	);
}

/** What was bought and refunded in full has changed nothing. Two services that move against each other have. */
function withoutPairs(changes: BillChange[]): BillChange[] {
	const kept: BillChange[] = [];
	for (const change of largestFirst(changes.filter(({ amount }) => amount.sign !== 0))) {
		const undone = kept.findIndex(
			({ amount, reason }) => reason !== 'usage' && amount.plus(change.amount).sign === 0,
		);
		if (undone < 0) kept.push(change);
		else kept.splice(undone, 1);
	}
	return kept;
}

/** Why one complete bill differs from another. The amounts add up to the difference in price. */
export function changesBetween(
	before: BillLine[],
	now: BillLine[],
	currency: string,
): BillChange[] {
	const [old, fresh] = [before, now].map((lines) => groupBy(lines, ({ item }) => item));
	const items = [...new Set([...old.keys(), ...fresh.keys()])].map((item) => {
		const [was, is] = [old.get(item) ?? [], fresh.get(item) ?? []];
		return { name: [...is, ...was][0].name, changes: changesOfItem(was, is, currency) };
	});
	return largestFirst(
		[...groupBy(items, ({ name }) => name).values()].flatMap((ofProduct) =>
			withoutPairs(ofProduct.flatMap(({ changes }) => changes)),
		),
	);
}
