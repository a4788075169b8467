import type { DateTime } from 'luxon';

import type { Row } from '../../plumbing/common/json';
import type { Offer } from '../../plumbing/input/offers';
import type { Schedule } from './schedule';

export type AtTermEnd = 'renews' | 'renewsWithChanges' | 'ends' | 'extendedTerm' | 'mayExtend';

/** When a change of quantity takes effect. */
export type When = 'now' | 'renewal';

/** `license` is a new-commerce one. */
export type Family = 'license' | 'software' | 'legacy' | 'other';

/** What Partner Center says of a subscription. What it leaves out or garbles is undefined. */
export interface SubscriptionFacts {
	/** As it came, for the output. */
	row: Row;
	offerId?: string;
	offerName?: string;
	/** Missing for a legacy offer. */
	offer?: Offer;
	family: Family;
	/** In lower case. */
	status: string;
	hasEnded: boolean;
	isTrial: boolean;
	/** It goes on from month to month already, at a higher price. */
	isInExtendedTerm: boolean;
	/** Its term is eligible for that. Whether its product is still sold, as it must be, is not known here. */
	canExtend: boolean;
	isBilledByUsage: boolean;
	quantity?: number;
	/** The seats that could be returned, and the batches of them that may have lapsed since. */
	refundable: { total: number; batches: Array<{ quantity: number; until?: number }> };
	billingCycle?: string;
	termDuration?: string;
	termMonths?: number;
	renewalTermDuration?: string;
	termEndsAt?: DateTime;
	hasUnreadableEnd: boolean;
	autoRenew?: boolean;
	schedule: Schedule;
	etag?: string;
}

export interface Subscription extends SubscriptionFacts {
	atTermEnd: AtTermEnd | null;
}
