import { dayInWords } from '../../../plumbing/common/days';
import { moneyInWords } from '../../../plumbing/common/money';
import { customerInWords, oneLine } from '../../../plumbing/common/text';
import type { OwnerFields } from '../lines/owners';
import { Calendar } from './days';
import type { Driver } from './drivers';
import type { Verdict } from './verdict';

/** What is not known. It names no customer, so that one message need say it only once. */
export function noticeOf(
	{ hasJumped }: Verdict,
	{ isStale, latestDay }: Calendar,
	hasFutureDays: boolean,
): string | null {
	const notices = [
		isStale &&
			`Microsoft has no usage ${latestDay ? `after ${dayInWords(latestDay)}` : 'up to today'}, so a jump since then would not show.`,
		hasJumped === null &&
			'Microsoft has too few days of usage to compare for some customers, so a jump of theirs would not show.',
		hasFutureDays && 'Some usage is dated in the future, and is not judged until that day.',
	];
	return notices.filter(Boolean).join(' ') || null;
}

function causeInWords(
	{ service, resourceGroup, azureSubscription, region, resource, aboveUsual }: Driver,
	currency: string,
): string {
	const parts = [
		oneLine(service ?? 'usage'),
		resourceGroup && `in the resource group ${oneLine(resourceGroup)}`,
		azureSubscription && `of the Azure subscription ${oneLine(azureSubscription)}`,
		region && `in ${oneLine(region)}`,
	];
	const name = resource?.split('/').at(-1);
	return `The largest rise is ${moneyInWords(aboveUsual, currency)} for ${parts.filter(Boolean).join(' ')}${name ? `, led by ${oneLine(name)}` : ''}.`;
}

function courseInWords({ calmAgain }: Verdict, currency: string, latestDay?: string): string {
	if (!calmAgain) return 'It goes on.';
	const back = `${dayInWords(calmAgain.day)} has ${moneyInWords(calmAgain.subtotal, currency)}`;
	return calmAgain.day >= (latestDay ?? calmAgain.day)
		? `It looks over: ${back} so far.`
		: `It is over: ${back}.`;
}

export function trendSummary(
	owner: OwnerFields,
	verdict: Verdict,
	{ currency, driver, latestDay }: { currency: string; driver?: Driver; latestDay?: string },
): string {
	const { peak, baseline, spell } = verdict;
	const who = customerInWords(owner) ?? 'Your own usage';
	const spent = `${moneyInWords(peak.subtotal, currency)} on ${dayInWords(peak.day)}`;
	if (!baseline) return `${who} has spent ${spent}, and it is not known whether that is a jump.`;
	const figures = `${spent}, against a usual ${moneyInWords(baseline.usual, currency)} a day.`;
	const sentences = spell
		? [
				`${who} has jumped since ${dayInWords(spell.days[0].day)}: ${figures}`,
				courseInWords(verdict, currency, latestDay),
			]
		: [`${who} has no new jump: ${figures}`];
	return [...sentences, ...(driver ? [causeInWords(driver, currency)] : [])].join(' ');
}
