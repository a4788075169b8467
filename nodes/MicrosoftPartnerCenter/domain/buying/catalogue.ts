import type { ApiClient, ApiRequest } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { collect } from '../../plumbing/common/inOrder';
import { asRow, asRows, asText, isRow, type Row } from '../../plumbing/common/json';
import { attempt, Problem } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { route } from '../../plumbing/common/urls';
import { asNumber } from '../../plumbing/input/numbers';
import { offerIdOf, type Offer } from '../../plumbing/input/offers';
import { monthsOf } from '../subscriptions/schedule';
import { familyOf } from '../subscriptions/subscription';

const IN_THE_PORTAL = 'Buy it in Partner Center.';

export interface WantedLine {
	offer: Offer;
	quantity: number;
	termMonths: number;
	billingCycle: string;
}

export function productsRequest(customerId: string): ApiRequest {
	return {
		path: route`/v1/customers/${customerId}/products`,
		query: { targetView: 'OnlineServices' },
	};
}

export function skusPath(customerId: string, productId: string): string {
	return route`/v1/customers/${customerId}/products/${productId}/skus`;
}

function skuPath(customerId: string, { productId, skuId }: Offer): string {
	return skusPath(customerId, productId) + route`/${skuId}`;
}

/** The sources show a collection and a bare availability. Nonprofit ones may be hidden unless asked for. */
async function listAvailabilities(
	client: ApiClient,
	customerId: string,
	offer: Offer,
): Promise<Row[]> {
	const path = `${skuPath(customerId, offer)}/availabilities`;
	const list = async (targetSegment?: string): Promise<Row[]> =>
		await collect(allRows(client, { path, query: { targetSegment }, mayBeOneRow: true }));
	const listed = await attempt(list);
	if (listed.ok && listed.value.length > 0) return listed.value;
	if (!listed.ok && listed.problem.facts.status !== 404) throw listed.problem;
	const nonprofit = await attempt(async () => await list('nonprofit'));
	if (nonprofit.ok && nonprofit.value.length > 0) return nonprofit.value;
	if (!nonprofit.ok && !nonprofit.problem.facts.isRefusal) throw nonprofit.problem;
	throw new Problem(
		`The product ${offerIdOf(offer)} is not offered to this customer${listed.ok ? '' : `. ${listed.problem.message}`}`,
		"Choose it from the list, which has what is sold in the customer's country and segment.",
		listed.ok ? {} : listed.problem.facts,
	);
}

function termIn({ terms }: Row, { termMonths, billingCycle }: WantedLine): Row | undefined {
	return asRows(terms).find(
		(term) =>
			monthsOf(term.duration) === termMonths && lettersOf(term.billingCycle) === billingCycle,
	);
}

function chooseAvailability(all: Row[], line: WantedLine, title: string): Row {
	const purchasable = all.filter(({ isPurchasable }) => isPurchasable !== false);
	const fitting = purchasable.filter((one) => termIn(one, line));
	const named = fitting.find(({ id }) => id === line.offer.availabilityId);
	if (named ?? fitting.length === 1) return named ?? fitting[0];
	if (fitting.length > 1) {
		throw new Problem(
			`${title} is offered in several ways`,
			`Give one of these as the product's ID: ${fitting.map(({ catalogItemId }) => asText(catalogItemId)).join(', ')}.`,
		);
	}
	const terms = purchasable
		.flatMap((one) => asRows(one.terms))
		.map(({ duration, billingCycle }) => `${asText(duration)} ${lettersOf(billingCycle)}`);
	throw terms.length === 0
		? new Problem(`${title} can no longer be bought`, 'Choose another product.')
		: new Problem(
				`${title} is not sold for ${line.termMonths} months with ${line.billingCycle} billing`,
				`It is sold as: ${[...new Set(terms)].join(', ')}.`,
			);
}

function checkSku(sku: Row, { quantity }: WantedLine, title: string): void {
	const attestation = asRow(
		sku.attestationProperties ?? asRow(sku.dynamicAttributes).attestationProperties,
	);
	if (attestation.enforceAttestation === true)
		throw new Problem(`${title} needs an attestation of its own`, IN_THE_PORTAL);
	if (sku.isTrial === true)
		throw new Problem(
			`${title} is a trial, which turns into a paid year that no quote shows`,
			IN_THE_PORTAL,
		);
	const [least = 1, most] = [sku.minimumQuantity, sku.maximumQuantity].map(asNumber);
	if (quantity >= least && quantity <= (most || quantity)) return;
	throw new Problem(
		`${title} is sold in quantities from ${least}${most ? ` to ${most}` : ''}, and not ${quantity}`,
		"Change 'Quantity'.",
	);
}

/** The cart's line for what is wanted. Availabilities change, so today's is looked up. */
export async function cartLineFor(
	client: ApiClient,
	customerId: string,
	line: WantedLine,
): Promise<Row> {
	const { offer, quantity } = line;
	const offerId = offerIdOf(offer);
	const all = await listAvailabilities(client, customerId, offer);
	const [{ sku: embedded, product }] = all;
	if (!(familyOf({ offerId, productType: asRow(product).productType }) === 'license'))
		throw new Problem(`The product ${offerId} is not a new-commerce license`, IN_THE_PORTAL);
	const sku = isRow(embedded) ? embedded : await client.row({ path: skuPath(customerId, offer) });
	const title = asText(sku.title) ?? offerId;
	checkSku(sku, line, title);
	const availability = chooseAvailability(all, line, title);
	return {
		catalogItemId: asText(availability.catalogItemId) ?? `${offerId}:${asText(availability.id)}`,
		friendlyName: title,
		quantity,
		termDuration: termIn(availability, line)?.duration,
		billingCycle: line.billingCycle,
	};
}
