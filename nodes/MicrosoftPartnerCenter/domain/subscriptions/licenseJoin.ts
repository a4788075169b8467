import type { ApiClient } from '../../plumbing/api/client';
import type { SharedReading } from '../../plumbing/api/sharedReadings';
import { groupBy } from '../../plumbing/common/groupBy';
import { collect } from '../../plumbing/common/inOrder';
import type { Row } from '../../plumbing/common/json';
import { asRow } from '../../plumbing/common/json';
import type { Result } from '../../plumbing/common/problem';
import { attempt } from '../../plumbing/common/problem';
import { route } from '../../plumbing/common/urls';
import type { Offer } from '../../plumbing/input/offers';
import { offerIdOf } from '../../plumbing/input/offers';
import { guidOf } from '../reads/customers';
import { listLicenses } from '../reads/licenses';
import type { Pool } from './seatUse';
import { hasSeatsInUse } from './seatUse';
import type { Subscription } from './facts';

/** Each customer has its own view of the catalogue, so one customer's "no" does not hold for the others. */
const MOST_ASKED = 2;

async function askCatalogue(
	client: ApiClient,
	customerId: string,
	{ productId, skuId }: Offer,
): Promise<{ askedFor: string; sku: Result<Row> }> {
	const path = route`/v1/customers/${customerId}/products/${productId}/skus/${skuId}`;
	const sku = await attempt(async () => await client.row({ path }));
	// An outage is no answer, and must not be remembered as one.
	if (!sku.ok && sku.problem.facts.isTransient) throw sku.problem;
	return { askedFor: customerId, sku };
}

/** The catalogue's id of the license that a SKU gives. It is the same for every customer, so it is read once a run. */
async function licenseIdOf(
	shared: SharedReading,
	customerId: string,
	offer: Offer,
): Promise<string> {
	for (let turn = 1; ; turn++) {
		const { askedFor, sku } = await shared(
			`license of ${offerIdOf(offer)} ${turn}`,
			async (client) => await askCatalogue(client, customerId, offer),
		);
		if (sku.ok) return guidOf(asRow(sku.value.dynamicAttributes).provisioningId);
		if (askedFor !== customerId && turn < MOST_ASKED) continue;
		// A product that is no longer sold has left the catalogue.
		if (sku.problem.facts.status === 404) return '';
		throw sku.problem;
	}
}

/** `subscriptions` are all of one customer's. A name never joins them to licenses: it differs between the two lists. */
export async function readPools(
	{ client, shared }: { client: ApiClient; shared: SharedReading },
	customerId: string,
	subscriptions: Subscription[],
): Promise<Pool[]> {
	const licenses = await collect(listLicenses(client, customerId));
	const given: Array<{ subscription: Subscription; licenseId: string }> = [];
	for (const subscription of subscriptions.filter(hasSeatsInUse))
		if (subscription.offer)
			given.push({
				subscription,
				licenseId: await licenseIdOf(shared, customerId, subscription.offer),
			});

	return [...groupBy(given, ({ licenseId }) => licenseId)].flatMap(([licenseId, own]) => {
		const { kind, assigned, unassigned, bought } =
			licenses.find(({ skuId }) => licenseId && guidOf(skuId) === licenseId) ?? {};
		// Storage and the like show nobody as assigned, however much is used.
		if (kind === 'notSeats') return [];
		if (typeof assigned !== 'number' || typeof unassigned !== 'number') return [];
		if (typeof bought !== 'number') return [];
		const ours = own.map(({ subscription }) => subscription);
		return { subscriptions: ours, assigned, unassigned, bought };
	});
}
