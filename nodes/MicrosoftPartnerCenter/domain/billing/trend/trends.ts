import { daysBetween } from '../../../plumbing/common/days';
import type { Row } from '../../../plumbing/common/json';
import type { LineCustomer } from '../lines/customerLines';
import { findOwner } from '../lines/customerLines';
import { exactSum } from '../decimalSum';
import { Fraction } from '../fraction';
import type { Batches } from '../lines';
import type { OwnerFields } from '../lines/owners';
import { markOfOwner, Owners } from '../lines/owners';
import { Calendar, HORIZON_DAYS } from './days';
import type { CustomerDays, Period } from './customerDays';
import { PERIODS, readCustomerDays } from './customerDays';
import type { Driver, Inquiry } from './drivers';
import { findDrivers } from './drivers';
import { forecastOf } from './forecast';
import { TrendMemory } from './memory';
import type { DayTotal, Jump } from './spells';
import { noticeOf, trendSummary } from './summary';
import type { Judging, Verdict } from './verdict';
import { sparkline, verdictOnDays } from './verdict';

export interface TrendRequest {
	/** Each call gives the same lines anew. */
	read(period: Period): Batches;
	customer?: LineCustomer;
	jump: Jump;
	today: string;
	includeDrivers?: boolean;
	memory?: TrendMemory;
}

interface Trend extends CustomerDays {
	verdict: Verdict;
	/** Without strays and days in the future. */
	judged: DayTotal[];
	inquiry?: Inquiry;
}

function judgedDays(days: DayTotal[], today: string): DayTotal[] {
	const past = days.filter(({ day }) => day <= today);
	return past.filter(({ day }) => daysBetween(day, past[past.length - 1].day) < HORIZON_DAYS);
}

function trendOf(
	customer: CustomerDays,
	request: TrendRequest,
	judging: Omit<Judging, 'key'>,
): Trend {
	const { owner, currency, days } = customer;
	const judged = judgedDays(days, request.today);
	const key = `${markOfOwner(owner)} ${currency}`;
	const verdict =
		judged.length > 0
			? verdictOnDays(judged, { ...judging, key })
			: { hasJumped: null, peak: days[0], newest: days[0] };
	const isAsked = request.includeDrivers && (verdict.hasJumped || request.customer);
	const usualDays = verdict.baseline?.days.map(({ day }) => day) ?? [];
	return {
		...customer,
		judged,
		verdict,
		...(isAsked && { inquiry: { owner, currency, peakDay: verdict.peak.day, usualDays } }),
	};
}

function figuresOf({ hasJumped, peak, baseline, spell, calmAgain }: Verdict): Row {
	const usual = baseline?.usual ?? null;
	return {
		hasJumped,
		jumpedSince: spell?.days[0].day ?? null,
		isOver: spell ? calmAgain !== undefined : null,
		peak: peak.subtotal,
		peakDay: peak.day,
		usual,
		aboveUsual: usual === null ? null : exactSum([peak.subtotal, -usual]),
		timesUsual:
			usual !== null && usual > 0 ? Fraction.of(peak.subtotal).over(usual).round(12) : null,
	};
}

function rowOf(
	trend: Trend,
	owner: OwnerFields,
	calendar: Calendar,
	month: string,
	drivers?: Driver[],
): Row {
	const { currency, verdict, current, judged } = trend;
	const { latestDay, isStale, today } = calendar;
	const days = calendar.filled(
		judged.filter(({ day }) => daysBetween(day, latestDay ?? day) < HORIZON_DAYS),
	);
	const notice = noticeOf(
		verdict,
		calendar,
		trend.days.some(({ day }) => day > today),
	);
	const summary = trendSummary(owner, verdict, { currency, driver: drivers?.[0], latestDay });
	return {
		...owner,
		currency,
		summary: notice ? `${summary} ${notice}` : summary,
		notice,
		...figuresOf(verdict),
		sparkline: sparkline(days),
		monthToDate: exactSum(current.map(({ subtotal }) => subtotal)),
		forecast: forecastOf(days, current, month, currency),
		latestDay: latestDay ?? null,
		isStale,
		drivers: drivers ?? null,
		days,
	};
}

/** One row for each customer and currency. Those who have jumped come first, and then the largest rise. */
export async function usageTrends(request: TrendRequest): Promise<Row[]> {
	const { customer, jump, today, memory = new TrendMemory() } = request;
	const read = (period: Period): Batches => request.read(period);
	const owners = new Owners();
	const all = await readCustomerDays(read, owners);
	const calendar = new Calendar(
		all.flatMap(({ days }) => days),
		today,
	);
	const month = (
		new Calendar(
			all.flatMap(({ current }) => current),
			today,
		).latestDay ?? today
	).slice(0, 7);
	const wanted = customer && findOwner(owners, customer);
	const trends = all
		.filter(({ owner }) => !customer || owner === wanted)
		.map((one) => trendOf(one, request, { jump, calendar, memory }));

	const inquiries = trends.flatMap(({ inquiry }) => inquiry ?? []);
	const drivers = await findDrivers(
		inquiries.length > 0 ? PERIODS.map(read) : [],
		owners,
		inquiries,
	);
	const rise = ({ verdict }: Trend): number =>
		verdict.peak.subtotal - (verdict.baseline?.usual ?? 0);
	return trends
		.sort(
			(one, other) =>
				Number(other.verdict.hasJumped) - Number(one.verdict.hasJumped) || rise(other) - rise(one),
		)
		.map((trend) =>
			rowOf(
				trend,
				owners.describe(trend.owner),
				calendar,
				month,
				trend.inquiry && drivers.get(trend.inquiry),
			),
		);
}
