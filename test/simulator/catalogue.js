/** What the catalogue sells today. The one in a subscription's offer id has gone stale. */
const CURRENT_AVAILABILITY = 'CFQ7TTC0R9Z2';

const product = (productId, skuId, title, centsAMonth, more) => ({
	productId,
	skuId,
	title,
	centsAMonth,
	segment: 'Commercial',
	...more,
});

/** Every price here is made up. `futureCents` is the price in ten days, and `license` the part number of what it gives. */
const PRODUCTS = {
	basic: product('CFQ7TTC0LH18', '0001', 'Microsoft 365 Business Basic', 511, {
		license: 'O365_BUSINESS_ESSENTIALS',
	}),
	standard: product('CFQ7TTC0LDPB', '0001', 'Microsoft 365 Business Standard', 1033, {
		futureCents: 1177,
	}),
	premium: product('CFQ7TTC0LCHC', '0002', 'Microsoft 365 Business Premium', 1907),
	premiumTrial: product('CFQ7TTC0LCHC', '0003', 'Microsoft 365 Business Premium Trial', 0, {
		isTrial: true,
	}),
	e3: product('CFQ7TTC0LFLX', '000N', 'Microsoft 365 E3 (no Teams), "EEA"', 2951),
	rooms: product('CFQ7TTC0QW5P', '0001', 'Microsoft Teams Rooms Basic', 0),
	cloudPc: product('CFQ7TTC0J203', '000V', 'Windows 365 with Hybrid Benefit', 2333, {
		needsAttestation: true,
	}),
	charity: product('CFQ7TTC0LH18', '0005', 'Microsoft 365 Business Basic (Nonprofit)', 127, {
		segment: 'Charity',
		license: 'O365_BUSINESS_ESSENTIALS',
	}),
};

/** These are no longer sold, or are in another price list. */
const UNLISTED = {
	retired: product('CFQ7TTC0HD33', '0003', 'Visio Plan 1', 400),
	storage: product('CFQ7TTC0LHS9', '0001', 'Office 365 Extra File Storage', 17, {
		license: 'SHAREPOINTSTORAGE',
	}),
	software: product('DG7GMGF0FKZV', '0003', 'SQL Server Standard, 2 cores', 9000),
};

/** Business Standard in an extended term, which has a list of its own. */
const EXTENDED = product(
	'CFQ7TTC0LDPB',
	'002X',
	`${PRODUCTS.standard.title} - Extended Service Term`,
	1277,
);

/** [term, its months, billing plan, months a bill] */
const PLANS = [
	['P1M', 1, 'Monthly', 1],
	['P1Y', 12, 'Monthly', 1],
	['P1Y', 12, 'Annual', 12],
	['P3Y', 36, 'Annual', 12],
	['P3Y', 36, 'Triennial', 36],
];

/** The ways in which a product is sold, with the price of a seat for the whole term. */
function plansOf({ centsAMonth, isTrial }) {
	if (isTrial) return [{ term: 'P1M', plan: 'None', bills: 1, cents: 0 }];
	return PLANS.map(([term, months, plan, monthsABill]) => {
		const surcharge = term === 'P1M' ? 1.2 : plan === 'Monthly' ? 1.05 : 1;
		return {
			term,
			plan,
			bills: months / monthsABill,
			cents: Math.round(centsAMonth * surcharge) * months,
		};
	});
}

module.exports = { CURRENT_AVAILABILITY, EXTENDED, PRODUCTS, UNLISTED, plansOf };
