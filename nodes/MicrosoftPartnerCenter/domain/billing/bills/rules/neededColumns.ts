import { Problem } from '../../../../plumbing/common/problem';
import type { Rule } from './rule';

const OF_CUSTOMER = { id: ['CustomerId'], domain: ['CustomerDomainName'], name: ['CustomerName'] };
const OF_KIND = ['ProductId', 'TermAndBillingCycle'];
const OF_PRODUCT = {
	subscription: [['SubscriptionId']],
	sku: [['ProductId'], ['SkuId']],
	name: [['SkuName', 'ProductName']],
	kind: [OF_KIND],
};

/** Each entry is a choice of columns, of which one is enough. */
function columnsFor({
	customer,
	product,
	reseller,
	price,
	termMonths,
	billingPlan,
	termsFrom,
}: Rule): string[][] {
	const hasTerm = Boolean(termMonths ?? billingPlan ?? termsFrom);
	return [
		...(customer ? [OF_CUSTOMER[customer.form]] : []),
		...(product?.key === 'credit' ? [['ChargeType']] : product ? OF_PRODUCT[product.form] : []),
		...(reseller ? [['Tier2MpnId']] : []),
		...(hasTerm ? [OF_KIND] : []),
		...(price?.by === 'retailMarkup' ? [OF_KIND, ['PriceAdjustmentDescription']] : []),
	];
}

/** A rule that goes by a column which a file lacks would pass every line by. */
export function requireColumns(rules: Rule[], columns: Set<string>): void {
	for (const rule of rules) {
		const missing = columnsFor(rule).find(
			(choice) => !choice.some((column) => columns.has(column)),
		);
		if (missing)
			throw new Problem(
				`The price rule in ${rule.row} needs the column '${missing[0]}', which the lines do not have`,
				'Add that column to the file, or let the rule go by one that the file has.',
			);
	}
}
