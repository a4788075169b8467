const { guid, skusOf } = require('../data');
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

/** Only the first license group comes unasked. A seat in its grace period counts in the total. */
function listSkus({ customer, line }) {
	const groups = new URLSearchParams(line.split('?')[1]).getAll('licenseGroupIds');
	const isAskedFor = ({ group }) =>
		(groups.length > 0 ? groups : ['Group1']).some((one) => one.toLowerCase() === group);
	const describe = ({
		name,
		partNumber,
		targetType,
		group,
		active,
		warning,
		suspended,
		consumed,
	}) =>
		resource('SubscribedSku', {
			productSku: {
				id: guid(partNumber),
				name,
				skuPartNumber: partNumber,
				targetType,
				licenseGroupId: group,
			},
			capabilityStatus: active > 0 ? 'Enabled' : warning > 0 ? 'Warning' : 'Suspended',
			activeUnits: active,
			warningUnits: warning,
			suspendedUnits: suspended,
			consumedUnits: consumed,
			totalUnits: active + warning,
			availableUnits: active + warning - consumed,
			servicePlans: [],
		});
	return collection(skusOf(customer).filter(isAskedFor).map(describe));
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
	if (subscription !== customer.licenses || !customer.provisioning)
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
	const boughtBy = ({ id }) => world.data.orders.filter((one) => one.referenceCustomerId === id);
	function listOrders({ customer }) {
		const isListed = (one) => Date.now() - Date.parse(one.creationDate) >= world.buying.listedAfter;
		return collection([describeOrder(customer), ...boughtBy(customer).filter(isListed)]);
	}
	function getOrder(request) {
		const json = boughtBy(request.customer).find(({ id }) => id === request.params.orderId);
		return json ? { json } : ofOrder((customer) => ({ json: describeOrder(customer) }))(request);
	}
	const only =
		(id, fields) =>
		({ customer, params }) =>
			params.id === id ? { json: { id, customerTenantId: customer.id, ...fields } } : NOT_FOUND;

	return [
		// First, because its last word stands where an id can.
		[
			'GET /v1/customers/relationshiprequests',
			() => ({
				json: {
					url: 'https://admin.microsoft.com/Adminportal/Home?invType=ResellerRelationship&partnerId=1#/BillingAccounts/partner-invitation',
				},
			}),
			USER_ONLY,
		],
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
		[`GET ${CUSTOMER}/subscribedskus`, listSkus, USER_ONLY],
		[`GET ${CUSTOMER}/orders`, listOrders],
		[`GET ${CUSTOMER}/orders/:orderId`, getOrder],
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
