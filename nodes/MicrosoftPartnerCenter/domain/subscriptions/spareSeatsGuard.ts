import type { ApiClient } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import type { SharedReading } from '../../plumbing/api/sharedReadings';
import { collect } from '../../plumbing/common/inOrder';
import { Problem } from '../../plumbing/common/problem';
import { counted } from '../../plumbing/common/text';
import { guidOf } from '../reads/customers';
import { subscriptionsRequest } from '../reads/subscriptions';
import { readPools } from './licenseJoin';
import type { QuantityPlan } from './quantityPlan';
import { spareSeatsIn } from './seatUse';
import type { Subscription } from './facts';
import { parseSubscription } from './subscription';

/** Counts the customer's seats anew, and refuses a plan that takes away more than are spare. */
export async function requireSpareSeats(
	reading: { client: ApiClient; shared: SharedReading },
	customerId: string,
	subscription: Subscription,
	{ before, after }: QuantityPlan,
): Promise<void> {
	// Seats that are only scheduled to come are nobody's yet.
	const removed = Math.min(before, subscription.quantity ?? before) - after;
	if (removed <= 0) return;
	const listed = await collect(allRows(reading.client, subscriptionsRequest(customerId)));
	const others = listed.filter(({ id }) => guidOf(id) !== guidOf(subscription.row.id));
	const all = [subscription, ...others.map(parseSubscription)];
	const pool = (await readPools(reading, customerId, all)).find(({ subscriptions }) =>
		subscriptions.includes(subscription),
	);
	if (!pool)
		throw new Problem(
			"It is not known how many of the subscription's seats are assigned",
			"Check that in the customer's tenant, and then turn off the option 'Only Spare Seats'.",
		);
	const spare = spareSeatsIn(pool);
	if (removed > spare)
		throw new Problem(
			`Going from ${before} to ${counted(after, 'seat')} removes ${removed}, and with ${pool.assigned} assigned, ${counted(spare, 'is', 'are')} spare`,
			"Count again with Subscription > Get Many and its option 'Include Seat Use'.",
		);
}
