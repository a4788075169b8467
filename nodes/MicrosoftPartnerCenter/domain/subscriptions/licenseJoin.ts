import { ApiClient } from '../../plumbing/api/client';
import type { SharedReading } from '../../plumbing/api/sharedReadings';
import { groupBy } from '../../plumbing/common/groupBy';
import { collect } from '../../plumbing/common/inOrder';
import { asRow } from '../../plumbing/common/json';
import { attempt, unwrap } from '../../plumbing/common/problem';
import { route } from '../../plumbing/common/urls';
import type { Offer } from '../../plumbing/input/offers';
import { offerIdOf } from '../../plumbing/input/offers';
import { guidOf } from '../reads/customers';
import { listLicenses } from '../reads/licenses';
import type { SeatUse } from './seatUse';
import { hasSeatsInUse, shareSpareSeats } from './seatUse';
import type { Subscription } from './subscription';

async function readLicenseId(
	client: ApiClient,
	customerId: string,
	{ productId, skuId }: Offer,
): Promise<string> {
	const sku = await attempt(
		async () =>
			await client.row({
				path: route`/v1/customers/${customerId}/products/${productId}/skus/${skuId}`,
			}),
	);
	// A product that is no longer sold has left the catalogue.
	if (!sku.ok && sku.problem.facts.status === 404) return '';
	return guidOf(asRow(unwrap(sku).dynamicAttributes).provisioningId);
}

/**
 * The catalogue's id of the license that a SKU gives. It is the same for every customer, so it is read once a run.
 * But each customer has its own view of the catalogue, so what one cannot see is asked for again by the others.
 */
async function licenseIdOf(
	shared: SharedReading,
	customerId: string,
	offer: Offer,
): Promise<string> {
	const key = `license of ${offerIdOf(offer)}`;
	const readOwn = async (): Promise<string> =>
		await shared(
			`${key} for ${customerId}`,
			async (client) => await readLicenseId(client, customerId, offer),
		);
	const first = await attempt(async () => await shared(key, readOwn));
	const holdsForAll = first.ok ? first.value !== '' : first.problem.facts.isTransient;
	return holdsForAll ? unwrap(first) : await readOwn();
}

/** `subscriptions` are all of one customer's. A name never joins them to licenses: it differs between the two lists. */
export async function readSeatUse(
	{ client, shared }: { client: ApiClient; shared: SharedReading },
	customerId: string,
	subscriptions: Subscription[],
): Promise<Map<Subscription, SeatUse>> {
	const licenses = await collect(listLicenses(client, customerId));
	const given: Array<{ subscription: Subscription; licenseId: string }> = [];
	for (const subscription of subscriptions.filter(hasSeatsInUse))
		if (subscription.offer)
			given.push({
				subscription,
				licenseId: await licenseIdOf(shared, customerId, subscription.offer),
			});

	return new Map(
		[...groupBy(given, ({ licenseId }) => licenseId)].flatMap(([licenseId, own]) => {
			const { assigned, unassigned } =
				licenses.find(({ skuId }) => licenseId && guidOf(skuId) === licenseId) ?? {};
			if (typeof assigned !== 'number' || typeof unassigned !== 'number') return [];
			return [
				...shareSpareSeats(
					own.map(({ subscription }) => subscription),
					{ assigned, unassigned },
				),
			];
		}),
	);
}
