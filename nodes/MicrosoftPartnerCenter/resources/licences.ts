import type { ApiClient, ApiRequest } from '../api/client';
import { allRows } from '../api/paging';
import { asRow, type Row } from '../common/json';
import { route } from '../common/urls';
import { asNumber } from '../input/numbers';

export function licencesRequest(customerId: string): ApiRequest {
	return { path: route`/v1/customers/${customerId}/subscribedskus`, needsCustomerRole: true };
}

/** One row for each product in the customer's tenant. A count that is not given is null, not zero. */
export async function* listLicences(client: ApiClient, customerId: string): AsyncGenerator<Row> {
	for await (const sku of allRows(client, licencesRequest(customerId))) {
		const { id = null, name = null, skuPartNumber = null } = asRow(sku.productSku);
		const active = asNumber(sku.activeUnits);
		const bought =
			asNumber(sku.totalUnits) ??
			(active === undefined ? null : active + (asNumber(sku.warningUnits) ?? 0));
		const assigned = asNumber(sku.consumedUnits) ?? null;
		const unassigned =
			bought === null || assigned === null
				? (asNumber(sku.availableUnits) ?? null)
				: bought - assigned;
		yield { productName: name, skuPartNumber, skuId: id, bought, assigned, unassigned, ...sku };
	}
}
