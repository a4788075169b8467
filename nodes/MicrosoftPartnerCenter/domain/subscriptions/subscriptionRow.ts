import type { Row } from '../../plumbing/common/json';
import { offerIdOf } from '../../plumbing/input/offers';
import type { Subscription } from './subscription';
import { renews } from './subscription';
import { nextTermOf, termEndRiskOf } from './termEnd';

export function subscriptionRow(subscription: Subscription): Row {
	return {
		...subscription.row,
		sku: subscription.offer ? offerIdOf(subscription.offer) : null,
		termEndsAt: subscription.termEndsAt?.toISO() ?? null,
		atTermEnd: subscription.atTermEnd,
		isInExtendedTerm: subscription.isInExtendedTerm,
		termEndRisk: termEndRiskOf(subscription),
		nextTerm: renews(subscription) ? nextTermOf(subscription) : null,
	};
}
