const { IDS } = require('../events');
const { USER_ONLY, collection, fault, paged, resource } = require('./replies');

const CUSTOMER = '/v1/customers/:customerId';
const SUBSCRIPTION = `${CUSTOMER}/subscriptions/:subscriptionId`;
const NO_USAGE = fault(404, 3000, 'Customer does not have usage data');
const PERIOD = {
	billingStartDate: '2026-12-01T00:00:00+00:00',
	billingEndDate: '2027-01-01T00:00:00+00:00',
};

const totalOf = ({ costs }) => costs[0] + costs[1];

function cost({ azure }, totalCost) {
	const currency =
		azure === 'legacy'
			? { currencyLocale: 'fr-FR', usdTotalCost: 0 }
			: { currencyCode: 'GBP', usdTotalCost: totalCost * 1.25 };
	return { totalCost, ...currency, lastModifiedDate: '2026-12-17T21:08:44.2566667+00:00' };
}

const names = (id, name) => ({ resourceId: id, id, resourceName: name, name });

function customerUsage(customer) {
	const { id, name, budget, azure } = customer;
	return resource('CustomerMonthlyUsageRecord', {
		budget: { amount: budget, attributes: { objectType: 'SpendingBudget' } },
		percentUsed: budget ? (100 * totalOf(customer)) / budget : 0,
		isUpgraded: azure === 'plan',
		...names(id.toUpperCase(), name),
		...cost(customer, totalOf(customer)),
	});
}

function subscriptionUsage(customer) {
	const { id, offerId, offerName } = customer.usage;
	return resource('SubscriptionMonthlyUsageRecord', {
		status: 'active',
		offerId,
		...names(id, offerName),
		...cost(customer, totalOf(customer)),
	});
}

function resourceUsage(customer, amount, index) {
	return resource('ResourceUsageRecord', {
		subscriptionId: customer.usage.id,
		resourceUri: `/subscriptions/${IDS.azureSubscription}/resourceGroups/APP/providers/Microsoft.Compute/disks/disk${index}`,
		resourceType: 'Microsoft.Compute',
		entitlementId: IDS.azureSubscription,
		entitlementName: 'Production',
		resourceGroupName: 'APP',
		name: `disk${index}`,
		resourceName: `disk${index}`,
		...cost(customer, amount),
	});
}

function meterUsage(customer, amount, index) {
	return resource('MeterUsageRecord', {
		subscriptionId: customer.usage.id,
		meterId: `meter-${index}`,
		meterName: ['Data Transfer Out', 'Standard Disk'][index],
		category: ['Bandwidth', 'Storage'][index],
		subcategory: 'Standard',
		quantityUsed: 0.01129,
		unit: '1 GB',
		...cost(customer, amount),
	});
}

function usageRoutes(world) {
	const withUsage = () => world.data.customers.filter(({ usage, isRelated }) => usage && isRelated);
	const inside = (describe) => (request) => {
		const { customer, subscription } = request;
		if (subscription !== customer.usage) return NO_USAGE;
		// Undocumented: the route is said to be for Azure plans only.
		if (describe === resourceUsage && customer.azure === 'legacy')
			return fault(400, 2000, 'Bad request.');
		return collection(customer.costs.map((amount, index) => describe(customer, amount, index)));
	};
	const summary =
		(describe) =>
		({ customer }) =>
			customer.usage ? { json: { ...describe(customer), ...PERIOD } } : NO_USAGE;
	const budget = ({ budget: amount }) => ({
		json: resource('SpendingBudget', { amount, usageSpendingBudget: amount }),
	});

	function partnerSummary() {
		const legacy = withUsage().filter(({ azure }) => azure === 'legacy');
		const total = legacy.reduce((sum, customer) => sum + totalOf(customer), 0);
		const counts = {
			customersOverBudget: 1,
			customersTrendingOver: 0,
			customersWithUsageBasedSubscription: withUsage().length,
		};
		return {
			json: resource('PartnerUsageSummary', {
				...counts,
				...PERIOD,
				...cost({ azure: 'legacy' }, total),
			}),
		};
	}

	return [
		['GET /v1/usagesummary', partnerSummary, USER_ONLY],
		[
			'GET /v1/customers/usagerecords',
			(request) => paged(request, withUsage(), world.pageSize, customerUsage),
			USER_ONLY,
		],
		[`GET ${CUSTOMER}/usagesummary`, summary(customerUsage), USER_ONLY],
		[
			`GET ${CUSTOMER}/subscriptions/usagerecords`,
			({ customer }) => (customer.usage ? collection([subscriptionUsage(customer)]) : NO_USAGE),
			USER_ONLY,
		],
		[`GET ${SUBSCRIPTION}/usagesummary`, summary(subscriptionUsage), USER_ONLY],
		[`GET ${SUBSCRIPTION}/resourceusagerecords`, inside(resourceUsage), USER_ONLY],
		[`GET ${SUBSCRIPTION}/meterusagerecords`, inside(meterUsage), USER_ONLY],
		[`GET ${CUSTOMER}/usagebudget`, ({ customer }) => budget(customer)],
		[
			`PATCH ${CUSTOMER}/usagebudget`,
			({ customer, body }) => budget(Object.assign(customer, { budget: JSON.parse(body).Amount })),
		],
	];
}

module.exports = { usageRoutes };
