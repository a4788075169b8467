const { guid } = require('../data');
const { IDS } = require('../events');
const { USER_ONLY, collection, fault, paged, resource } = require('./replies');

const CUSTOMER = '/v1/customers/:customerId';
const NOT_FOUND = fault(404, 1000, 'The resource was not found.');

function describeCustomer({ id, name, domain, isRelated }) {
	return resource('Customer', {
		id,
		companyProfile: { tenantId: id, domain, companyName: name },
		relationshipToPartner: isRelated ? 'reseller' : 'none',
	});
}

function describeOrder({ id, orderId, subscriptions }) {
	const lineItems = subscriptions.map(
		({ id: subscriptionId, offerId, friendlyName, quantity }, lineItemNumber) => ({
			lineItemNumber,
			offerId,
			subscriptionId,
			friendlyName,
			quantity,
		}),
	);
	return resource('Order', {
		id: orderId,
		referenceCustomerId: id,
		billingCycle: 'monthly',
		status: 'completed',
		lineItems,
	});
}

/** The tenant's products, whoever sold them. A seat in its grace period counts as bought. */
function describeSkus({ licences }) {
	const sku = (name, skuPartNumber, activeUnits, warningUnits, consumedUnits) =>
		resource('SubscribedSku', {
			productSku: { id: guid(skuPartNumber), name, skuPartNumber, targetType: 'User' },
			capabilityStatus: 'Enabled',
			activeUnits,
			warningUnits,
			suspendedUnits: 0,
			consumedUnits,
			totalUnits: activeUnits + warningUnits,
			availableUnits: activeUnits + warningUnits - consumedUnits,
			servicePlans: [],
		});
	return [
		sku(licences.offerName, 'O365_BUSINESS_ESSENTIALS', licences.quantity, 0, 9),
		sku('Power BI Pro', 'POWER_BI_PRO', 1, 1, 2),
	];
}

function orderStatus({ subscriptions }) {
	return collection(
		subscriptions.map(({ quantity }, lineItemNumber) => {
			const status = lineItemNumber === 0 ? 'fulfilled' : 'PrefulfillmentPending';
			return {
				orderLineItemId: lineItemNumber,
				lineItemNumber,
				status,
				quantityProvisioningInformation: [{ quantity, status }],
			};
		}),
	);
}

function subscriptionStatus({ customer, subscription }) {
	if (subscription !== customer.licences || !customer.provisioning)
		return fault(404, 800007, 'Provisioning information is not available.');
	const { quantity } = subscription;
	return {
		json: {
			skuId: IDS.assignment.toUpperCase(),
			status: customer.provisioning,
			quantity,
			endDate: '2027-05-10T00:00:00Z',
		},
	};
}

function commerceRoutes(world) {
	function listCustomers(request) {
		const {
			Field,
			Value = '',
			Operator = 'starts_with',
		} = JSON.parse(request.query.filter ?? '{}');
		if (Operator !== 'starts_with') return fault(400, 2000, 'The filter is not supported.');
		const matches = (customer) =>
			(Field === 'Domain' ? customer.domain : customer.name)
				.toLowerCase()
				.startsWith(Value.toLowerCase());
		return paged(
			request,
			Value ? world.data.customers.filter(matches) : world.data.customers,
			world.pageSize,
			describeCustomer,
		);
	}

	const ofOrder =
		(reply) =>
		({ customer, params }) =>
			params.orderId === customer.orderId
				? reply(customer)
				: fault(404, 20000, 'The order was not found.');
	const only =
		(id, fields) =>
		({ customer, params }) =>
			params.id === id ? { json: { id, customerTenantId: customer.id, ...fields } } : NOT_FOUND;

	return [
		['GET /v1/customers', listCustomers],
		[
			`GET ${CUSTOMER}`,
			({ customer }) => ({ json: { ...describeCustomer(customer), allowDelegatedAccess: true } }),
		],
		[
			`GET ${CUSTOMER}/subscriptions/:subscriptionId/provisioningstatus`,
			subscriptionStatus,
			USER_ONLY,
		],
		[
			`GET ${CUSTOMER}/subscribedskus`,
			({ customer }) => collection(describeSkus(customer)),
			USER_ONLY,
		],
		[`GET ${CUSTOMER}/orders`, ({ customer }) => collection([describeOrder(customer)])],
		[`GET ${CUSTOMER}/orders/:orderId`, ofOrder((customer) => ({ json: describeOrder(customer) }))],
		[`GET ${CUSTOMER}/orders/:orderId/provisioningstatus`, ofOrder(orderStatus), USER_ONLY],
		[`GET ${CUSTOMER}/transfers/:id`, only(IDS.transfer, { status: 'Completed', lineItems: [] })],
		[
			`GET ${CUSTOMER}/migrations/newcommerce/:id`,
			only(IDS.migration, { status: 'Completed', quantity: 1 }),
		],
		[
			`GET ${CUSTOMER}/migrations/newcommerce/schedules/:id`,
			only(IDS.schedule, { status: 'Failed' }),
		],
	];
}

module.exports = { commerceRoutes };
