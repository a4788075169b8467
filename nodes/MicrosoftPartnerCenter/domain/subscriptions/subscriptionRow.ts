import type { Row } from '../../plumbing/common/json';
import { offerIdOf } from '../../plumbing/input/offers';
import type { Subscription } from './facts';
import { renews } from './subscription';
import { subscriptionLabel } from './summary';
import { nextTermOf, termEndRiskOf } from './termEnd';

export function subscriptionRow(subscription: Subscription): Row {
	return {
		...subscription.row,
		label: subscriptionLabel(subscription),
		sku: subscription.offer ? offerIdOf(subscription.offer) : null,
		termEndsAt: subscription.termEndsAt?.toISO() ?? null,
		atTermEnd: subscription.atTermEnd,
		isInExtendedTerm: subscription.isInExtendedTerm,
		termEndRisk: termEndRiskOf(subscription),
		nextTerm: renews(subscription) ? nextTermOf(subscription) : null,
	};
}
