import type { Row } from '../../../plumbing/common/json';
import { customerInWords } from '../../../plumbing/common/text';
import { budgetFields, type Budget } from '../budgets/budgets';
import { findOwner, type LineCustomer } from '../lines/customerLines';
import type { Batches } from '../lines/line';
import { markOfOwner, Owners, type OwnerFields } from '../lines/owners';
import type { Jump } from './baseline';
import { PERIODS, readCustomerDays, type CustomerDays, type Period } from './customerDays';
import { Calendar, sumOf, withinHorizon } from './days';
import { findDrivers, type Driver, type Inquiry } from './drivers';
import { forecastOf } from './forecast';
import { TrendMemory } from './memory';
import { noticeOf, sparkline, trendSummary } from './summary';
import { verdictOn, type Verdict } from './verdict';

export interface TrendRequest {
	/** Each call gives the same lines anew. */
	read: (period: Period) => Batches;
	customer?: LineCustomer;
	jump: Jump;
	today: string;
	includeDrivers?: boolean;
	budgets?: Map<string, Budget>;
	memory?: TrendMemory;
}

interface Trend extends CustomerDays {
	verdict: Verdict;
	inquiry?: Inquiry;
}

function trendOf(
	customer: CustomerDays,
	request: TrendRequest,
	calendar: Calendar,
	memory: TrendMemory,
): Trend {
	const { owner, currency } = customer;
	const days = withinHorizon(customer.days, calendar.today);
	const verdict: Verdict =
		days.length > 0
			? verdictOn(days, request.jump, calendar, memory.of(`${markOfOwner(owner)} ${currency}`))
			: { hasJumped: null, peak: customer.days[0], others: [] };
	if (!request.includeDrivers || !(verdict.hasJumped || request.customer))
		return { ...customer, verdict };
	// A remembered day has no lines to look into.
	const usualDays = (verdict.peak.baseline?.days ?? [])
		.map(({ day }) => day)
		.filter((day) => day >= days[0].day);
	return {
		...customer,
		verdict,
		inquiry: { owner, currency, peakDay: verdict.peak.day, usualDays },
	};
}

function figuresOf({ hasJumped, peak }: Verdict): Row {
	const usual = peak.baseline?.usual;
	return {
		hasJumped,
		jumpedSince: (hasJumped && peak.since) || null,
		isOver: peak.isOver ?? null,
		peak: peak.subtotal.toNumber(),
		peakDay: peak.day,
		usual: usual?.toNumber() ?? null,
		aboveUsual: usual ? peak.subtotal.minus(usual).toNumber() : null,
		timesUsual: usual?.sign === 1 ? peak.subtotal.over(usual).round(12).toNumber() : null,
	};
}

interface Setting {
	calendar: Calendar;
	month: string;
	budgets?: TrendRequest['budgets'];
}

function rowOf(
	trend: Trend,
	owner: OwnerFields,
	{ calendar, month, budgets }: Setting,
	drivers?: Driver[],
): Row {
	const { currency, verdict, current } = trend;
	const { latestDay, isStale, today } = calendar;
	const [who, own] = [customerInWords(owner) ?? 'Your own usage', withinHorizon(trend.days, today)];
	const [days, monthToDate] = [calendar.filled(own), sumOf(current)];
	const forecast = forecastOf(own, current, month, calendar)?.roundIn(currency);
	const notice = noticeOf(
		who,
		verdict,
		calendar,
		trend.days.some(({ day }) => day > today),
	);
	const spend = { who, currency, month, latestDay, monthToDate, forecast };
	return {
		...owner,
		currency,
		summary: [trendSummary(who, verdict, currency, drivers?.[0]), notice].filter(Boolean).join(' '),
		notice,
		...figuresOf(verdict),
		sparkline: sparkline(days),
		monthToDate: monthToDate.toNumber(),
		forecast: forecast?.toNumber() ?? null,
		...(budgets && budgetFields(spend, budgets.get(owner.customerId ?? ''))),
		latestDay: latestDay ?? null,
		isStale,
		drivers: drivers ?? null,
		days: days.map(({ day, subtotal }) => ({ day, subtotal: subtotal.toNumber() })),
	};
}

/** One row for each customer and currency. Those who have jumped come first, and then the largest rise. */
export async function usageTrends(request: TrendRequest): Promise<Row[]> {
	const { read, customer, today, budgets, memory = new TrendMemory() } = request;
	const owners = new Owners();
	const all = await readCustomerDays(read, owners);
	const calendarOf = (which: 'days' | 'current'): Calendar =>
		new Calendar(
			all.flatMap((one) => one[which]),
			today,
		);
	const [calendar, month] = [
		calendarOf('days'),
		(calendarOf('current').latestDay ?? today).slice(0, 7),
	];
	const wanted = customer && findOwner(owners, customer);
	const trends = all
		.filter(({ owner }) => !customer || owner === wanted)
		.map((one) => trendOf(one, request, calendar, memory));

	const inquiries = trends.flatMap(({ inquiry }) => inquiry ?? []);
	const drivers = await findDrivers(
		inquiries.length > 0 ? PERIODS.map(read) : [],
		owners,
		inquiries,
	);
	const rise = ({ verdict: { peak } }: Trend): number =>
		peak.subtotal.minus(peak.baseline?.usual ?? 0).toNumber();
	const jumped = ({ verdict }: Trend): number => Number(verdict.hasJumped);
	return trends
		.sort((one, other) => jumped(other) - jumped(one) || rise(other) - rise(one))
		.map((trend) =>
			rowOf(
				trend,
				owners.describe(trend.owner),
				{ calendar, month, budgets },
				trend.inquiry && drivers.get(trend.inquiry),
			),
		);
}
