import { dayInWords } from '../../plumbing/common/days';
import type { Row } from '../../plumbing/common/json';
import { counted, customerInWords, oneLine } from '../../plumbing/common/text';
import { monthsOf } from './schedule';
import type { Subscription } from './subscription';
import { parseSubscription, renews } from './subscription';
import { nextTermOf } from './termEnd';

function renewalInWords(subscription: Subscription): string {
	const { quantity, termDuration } = nextTermOf(subscription);
	const months = monthsOf(termDuration);
	return [
		subscription.isTrial ? 'becomes paid' : 'renews',
		subscription.schedule.changesProduct && !subscription.isTrial && 'as another product',
		quantity !== null && quantity !== subscription.quantity && `with ${counted(quantity, 'seat')}`,
		months && `for ${counted(months, 'month')}`,
	]
		.filter(Boolean)
		.join(' ');
}

function futureInWords(subscription: Subscription): string {
	const { termEndsAt, atTermEnd, hasEnded, status, isInExtendedTerm } = subscription;
	if (hasEnded) return `. It is ${status}.`;
	if (!termEndsAt)
		return subscription.hasUnreadableEnd
			? '. The end of its term is not known.'
			: ', with no term.';
	if (isInExtendedTerm && atTermEnd === 'extendedTerm')
		return '. It is in a paid extended term, at a higher price, until you convert it or end it with Subscription > Set Term End.';
	const until = `, until ${dayInWords(termEndsAt.toISODate() ?? '')} ${termEndsAt.year}.`;
	if (!atTermEnd) return `${until} What happens then is not known.`;
	if (renews(subscription)) return `${until} Then it ${renewalInWords(subscription)}.`;
	if (atTermEnd === 'ends') return `${until} Then it ends.`;
	return atTermEnd === 'mayExtend'
		? `${until} Then it may enter a paid extended term. Subscription > Set Term End settles that.`
		: `${until} Then it enters a paid extended term.`;
}

function spareInWords({ spareSeats, renewWith, seatUseError }: Row): string {
	if (seatUseError) return ' Its spare seats are not known.';
	if (!spareSeats) return '';
	if (renewWith === 0) return ' Nobody needs its seats: Subscription > Set Term End can end it.';
	return ` It has ${counted(Number(spareSeats), 'spare seat')}: to renew with ${Number(renewWith)}, use Subscription > Change Quantity with Set and At Renewal.`;
}

/** For a row of the output, which has the customer and any seat use beside the subscription. */
export function subscriptionSummary(row: Row): string {
	const subscription = parseSubscription(row);
	const { quantity, isBilledByUsage, isTrial, offerName = 'a subscription' } = subscription;
	const seats =
		quantity === undefined || isBilledByUsage
			? ''
			: `${counted(quantity, isTrial ? 'trial seat' : 'seat')} of `;
	return `${customerInWords(row)}: ${seats}${oneLine(offerName)}${futureInWords(subscription)}${spareInWords(row)}`;
}
