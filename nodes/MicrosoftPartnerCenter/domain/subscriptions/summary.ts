import { dayInWords } from '../../plumbing/common/days';
import { asText, type Row } from '../../plumbing/common/json';
import { counted, customerInWords, oneLine } from '../../plumbing/common/text';
import { monthsOf } from './schedule';
import type { Subscription } from './facts';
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

function shortInWords({ shortSeats, renewWith }: Row, subscription: Subscription): string {
	if (!shortSeats) return '';
	const cure = renews(subscription) ? 'renews with' : 'is set to renew, with';
	return `${counted(Number(shortSeats), 'person loses a seat', 'people lose their seats')}, unless this ${cure} ${Number(renewWith)}: `;
}

function spareInWords({ assigned, spareSeats, renewWith, seatUseError }: Row): string {
	const error = asText(seatUseError);
	if (error) return ` Its spare seats are not known. ${oneLine(error, 600)}`;
	if (!spareSeats) return '';
	if (renewWith === 0) return ' Nobody needs its seats: Subscription > Set Term End can end it.';
	return ` With ${Number(assigned)} assigned, it has ${counted(Number(spareSeats), 'spare seat')} and could renew with ${Number(renewWith)}.`;
}

/** The name that somebody has given it, which tells it from another of the same product. */
function nicknameOf({ row, offerName }: Subscription): string | undefined {
	const nickname = oneLine(asText(row.friendlyName) ?? '');
	return nickname && nickname !== oneLine(offerName ?? '') ? nickname : undefined;
}

/** Microsoft 365 E3 ("Sales"). */
export function productInWords(subscription: Subscription): string {
	const nickname = nicknameOf(subscription);
	return oneLine(subscription.offerName ?? 'a subscription') + (nickname ? ` ("${nickname}")` : '');
}

/** For a list to choose from: "Sales: Microsoft 365 E3, 12 seats, until 2027-01-13". */
export function subscriptionLabel(subscription: Subscription): string {
	const { offerName = 'A subscription', quantity, isBilledByUsage, termEndsAt } = subscription;
	return [
		[nicknameOf(subscription), oneLine(offerName)].filter(Boolean).join(': '),
		quantity !== undefined && !isBilledByUsage && counted(quantity, 'seat'),
		termEndsAt && `until ${termEndsAt.toISODate()}`,
	]
		.filter(Boolean)
		.join(', ');
}

/** For a row of the output, which has the customer and any seat use beside the subscription. */
export function subscriptionSummary(row: Row): string {
	const subscription = parseSubscription(row);
	const { quantity, isBilledByUsage, isTrial } = subscription;
	const seats =
		quantity === undefined || isBilledByUsage
			? ''
			: `${counted(quantity, isTrial ? 'trial seat' : 'seat')} of `;
	return `${customerInWords(row)}: ${shortInWords(row, subscription)}${seats}${productInWords(subscription)}${futureInWords(subscription)}${spareInWords(row)}`;
}
