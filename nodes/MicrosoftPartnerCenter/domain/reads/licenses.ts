import type { ApiClient, ApiRequest } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { asRow, asText, type Row } from '../../plumbing/common/json';
import { lettersOf } from '../../plumbing/common/text';
import { route } from '../../plumbing/common/urls';
import { asNumber } from '../../plumbing/input/numbers';

const FREE_IN_NAME = /FREE|VIRAL|TRIAL|ADHOC|EXPLORATORY|_IW/i;
const OTHER_FREE_PLANS =
	/^(POWER_BI_STANDARD|POWERAPPS_DEV|STREAM|WINDOWS_STORE|RMSBASIC|FORMS_PRO|SMB_APPS)$/i;
/** Free plans come with 10,000 or a million seats, of which hardly any are assigned. */
const LIKE_A_FREE_PLAN = { seats: 10_000, assignedShare: 0.01 };

type Counts = Record<'bought' | 'expired' | 'assigned' | 'unassigned', number | null>;

export function licensesRequest(customerId: string): ApiRequest {
	// Without the groups, only the first one is listed.
	const groups = 'licenseGroupIds=Group1&licenseGroupIds=Group2';
	return {
		path: `${route`/v1/customers/${customerId}/subscribedskus`}?${groups}`,
		needsCustomerRole: true,
	};
}

/** Microsoft's total counts the seats of an expired subscription in. A count that is not given is null. */
function countsOf(sku: Row): Counts {
	const expired = asNumber(sku.warningUnits) ?? 0;
	const [total, available] = [sku.totalUnits, sku.availableUnits].map(asNumber);
	const bought = asNumber(sku.activeUnits) ?? (total === undefined ? null : total - expired);
	const assigned = asNumber(sku.consumedUnits) ?? null;
	const spare = bought === null || assigned === null ? available : bought + expired - assigned;
	// Below zero only where more seats are assigned than exist.
	const unassigned = spare === undefined ? null : Math.min(spare, Math.max(0, spare - expired));
	return { bought, assigned, unassigned, expired };
}

/** No field says that a product is free, so this goes by its name and its numbers. */
function kindOf({ targetType, skuPartNumber }: Row, { bought, assigned }: Counts): string {
	if (targetType && lettersOf(targetType) !== 'user') return 'notSeats';
	const name = asText(skuPartNumber) ?? '';
	if (FREE_IN_NAME.test(name) || OTHER_FREE_PLANS.test(name)) return 'free';
	const { seats, assignedShare } = LIKE_A_FREE_PLAN;
	return bought !== null && bought >= seats && (assigned ?? 0) < bought * assignedShare
		? 'free'
		: 'paid';
}

/** One row for each product in the customer's tenant. */
export async function* listLicenses(client: ApiClient, customerId: string): AsyncGenerator<Row> {
	for await (const sku of allRows(client, licensesRequest(customerId))) {
		const product = asRow(sku.productSku);
		const { id = null, name = null, skuPartNumber = null } = product;
		const counts = countsOf(sku);
		const kind = kindOf(product, counts);
		yield { productName: name, skuPartNumber, skuId: id, kind, ...counts, ...sku };
	}
}
