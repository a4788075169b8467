import { dayInWords } from '../../../plumbing/common/days';
import { moneyInWords } from '../../../plumbing/common/money';
import { counted, oneLine } from '../../../plumbing/common/text';
import { WEEK, type Calendar, type DayTotal } from './days';
import type { Driver } from './drivers';
import type { Peak, Verdict } from './verdict';

const BARS = '▁▂▃▄▅▆▇█';
const BAR_COUNT = 17;
const EXCUSES = {
	weekly: 'That weekday was as high in earlier weeks, as with a weekly job.',
	old: 'That day belongs to an earlier jump.',
};

/** What is not known. Stale data is told alike for all, so that one message need say it only once. */
export function noticeOf(
	who: string,
	{ isInDoubt }: Verdict,
	calendar: Calendar,
	hasFutureDays: boolean,
): string | null {
	const { isStale, latestDay } = calendar;
	const notices = [
		isStale &&
			`Microsoft has no usage ${latestDay ? `after ${dayInWords(latestDay)}` : 'up to today'}, so a jump since then would not show.`,
		isInDoubt && `${who} has too few days of usage to compare, so a jump would not show.`,
		hasFutureDays &&
			`${who} has usage that is dated in the future, and is not judged until that day.`,
	];
	return notices.filter(Boolean).join(' ') || null;
}

function causeInWords(driver: Driver, currency: string): string {
	const { service, resourceGroup, azureSubscription, region, resource, aboveUsual } = driver;
	const parts = [
		oneLine(service ?? 'usage'),
		resourceGroup && `in the resource group ${oneLine(resourceGroup)}`,
		azureSubscription && `of the Azure subscription ${oneLine(azureSubscription)}`,
		region && `in ${oneLine(region)}`,
	];
	const name = resource?.split('/').at(-1);
	return `The largest rise is ${moneyInWords(aboveUsual, currency)} for ${parts.filter(Boolean).join(' ')}${name ? `, led by ${oneLine(name)}` : ''}.`;
}

export function trendSummary(
	who: string,
	verdict: Verdict,
	currency: string,
	driver?: Driver,
): string {
	const { hasJumped, peak, others, excuse } = verdict;
	const spent = ({ subtotal, day }: DayTotal): string =>
		`${moneyInWords(subtotal, currency)} on ${dayInWords(day)}`;
	const since = (one: Peak): string =>
		`jumped since ${dayInWords(one.since ?? one.day)}: ${spent(one)}`;
	const course = ({ isOver, calmAgain }: Peak): string =>
		calmAgain
			? `It is over, with ${spent(calmAgain)}.`
			: isOver === false
				? 'It goes on.'
				: 'It is not known yet whether it is over.';
	if (!peak.baseline)
		return `${who} has spent ${spent(peak)}, and it is not known whether that is a jump.`;
	const { usual, days } = peak.baseline;
	const basis =
		days.length > 0 && days.length < WEEK
			? `, which rests on only ${counted(days.length, 'day')}`
			: '';
	const against = `against a usual ${moneyInWords(usual, currency)} a day${basis}.`;
	return [
		hasJumped
			? `${who} has ${since(peak)}, ${against} ${course(peak)}`
			: `${who} has no new jump: ${spent(peak)}, ${against}`,
		excuse && EXCUSES[excuse],
		driver && causeInWords(driver, currency),
		...others.map((other) => `It has also ${since(other)}. ${course(other)}`),
	]
		.filter(Boolean)
		.join(' ');
}

export function sparkline(days: DayTotal[]): string {
	const amounts = days.slice(-BAR_COUNT).map(({ subtotal }) => subtotal.toNumber());
	const highest = Math.max(...amounts);
	return amounts
		.map((amount) => BARS[amount > 0 ? Math.round((amount / highest) * (BARS.length - 1)) : 0])
		.join('');
}
