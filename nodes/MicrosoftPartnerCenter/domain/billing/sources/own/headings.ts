import { Problem, quote } from '../../../../plumbing/common/problem';
import { headingKey } from '../../../../plumbing/input/headings';
import { OWNER_COLUMNS } from '../../lines/owners';

export const TEXT_COLUMNS = [
	'InvoiceNumber',
	'CustomerId',
	'CustomerName',
	'CustomerDomainName',
	'Tier2MpnId',
	'Currency',
	'PricingCurrency',
	'ProductId',
	'SkuId',
	'SkuName',
	'ProductName',
	'PublisherName',
	'ChargeType',
	'SubscriptionId',
	'SubscriptionDescription',
	'TermAndBillingCycle',
	'BillingFrequency',
	'UnitType',
	'MeterDescription',
	'PriceAdjustmentDescription',
	'ProductQualifiers',
	'PromotionId',
	'ReferenceId',
	'ReservationOrderId',
	'CreditReasonCode',
];
export const NUMBER_COLUMNS = [
	'Subtotal',
	'TaxTotal',
	'Total',
	'UnitPrice',
	'EffectiveUnitPrice',
	'Quantity',
	'BillableQuantity',
];
export const DATE_COLUMNS = [
	'ChargeStartDate',
	'ChargeEndDate',
	'SubscriptionStartDate',
	'SubscriptionEndDate',
];
/** All that a bill reads. */
export const COLUMNS = [...TEXT_COLUMNS, ...NUMBER_COLUMNS, ...DATE_COLUMNS];

const BY_KEY = new Map([
	...COLUMNS.map((column) => [column.toLowerCase(), column] as const),
	['resellermpnid', 'Tier2MpnId'],
	['customerdomain', 'CustomerDomainName'],
]);
const OF_DAILY_USAGE = ['usagedate', 'billingpretaxtotal'];
const OF_LEGACY = [
	'syndicationpartnersubscriptionnumber',
	'durableofferid',
	'totalforcustomer',
	'pretaxcharges',
	'posttaxtotal',
];

/** A title can stand above the headings. */
export const MOST_ROWS_ABOVE = 20;
export const WHICH_COLUMNS =
	"Bills need the columns CustomerName or CustomerId, Subtotal and Currency. For other headings, read the file with Extract From File, rename them with Edit Fields, and set 'Source' to Input Items.";

export function countKnown(headings: string[]): number {
	return new Set(headings.flatMap((heading) => BY_KEY.get(headingKey(heading)) ?? [])).size;
}

export function requireReconciliation(headings: string[], source: string): void {
	const keys = headings.map(headingKey);
	const cure =
		'Use the reconciliation file of an invoice whose number begins with G, from Billing > Billing history.';
	if (OF_LEGACY.some((key) => keys.includes(key)))
		throw new Problem(`The lines in ${source} are those of a legacy invoice`, cure);
	if (!keys.includes('subtotal') && OF_DAILY_USAGE.some((key) => keys.includes(key)))
		throw new Problem(
			`The lines in ${source} are daily usage, which has no licenses, reservations or credits`,
			cure,
		);
}

/** Where each column is. Of two headings for one, that in Microsoft's spelling counts. */
export function columnsIn(headings: string[], source: string): Map<string, number> {
	requireReconciliation(headings, source);
	const columns = new Map<string, number>();
	for (const column of COLUMNS) {
		const all = headings.filter((heading) => BY_KEY.get(headingKey(heading)) === column);
		const [heading, another] = all.includes(column) ? all.filter((one) => one === column) : all;
		if (another)
			throw new Problem(
				`The lines in ${source} have two columns for '${column}': ${quote(heading)} and ${quote(another)}`,
				'Rename or delete one.',
			);
		if (heading) columns.set(column, headings.indexOf(heading));
	}
	const missing = [OWNER_COLUMNS, ['Subtotal'], ['Currency']].find(
		(choices) => !choices.some((column) => columns.has(column)),
	);
	if (!missing) return columns;
	throw new Problem(`The lines in ${source} have no column '${missing[0]}'`, WHICH_COLUMNS);
}
