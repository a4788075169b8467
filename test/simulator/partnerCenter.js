const { auditRoutes } = require('./routes/audit');
const { cartRoutes } = require('./routes/carts');
const { catalogueRoutes } = require('./routes/catalogue');
const { commerceRoutes } = require('./routes/commerce');
const { fraudRoutes } = require('./routes/fraud');
const { invoiceRoutes } = require('./routes/invoices');
const { fault } = require('./routes/replies');
const { subscriptionRoutes } = require('./routes/subscriptions');
const { usageRoutes } = require('./routes/usage');
const { webhookRoutes } = require('./routes/webhooks');
const { findRoute } = require('./server');
const { tooManyRequests } = require('./throttle');

function checkToken(world, request, { userOnly }) {
	const grant = world.entra.grantOf(request.headers);
	if (!grant)
		return { status: 401, headers: { 'www-authenticate': 'Bearer error="invalid_token"' } };
	if (grant.audience !== world.api.url)
		return fault(401, '900420', 'The audience in the token is invalid.');
	if (grant.isUser && !grant.mfa) return fault(401, 900421, 'The request was refused.');
	if (userOnly && !grant.isUser)
		return { status: 403, body: "This resource can't be accessed by application credentials." };
	return undefined;
}

function answer(world, routes, request) {
	const route = findRoute(routes, request);
	if (!route) return fault(404, 1000, 'The resource was not found.');
	const refusal = checkToken(world, request, route.traits);
	if (refusal) return refusal;
	const wait = world.throttle?.(Date.now());
	if (wait) return tooManyRequests(wait);

	const { params } = route;
	const customer = world.data.customersById.get(params.customerId?.toLowerCase());
	if (params.customerId && !customer) return fault(404, 60003, 'The tenant was not found.');
	if (customer?.isRelated === false) return fault(403, 20002, 'The request was refused.');
	const subscription = customer?.subscriptions.find(
		({ id }) => id === params.subscriptionId?.toUpperCase(),
	);
	if (params.subscriptionId && !subscription)
		return fault(404, 20003, 'The subscription was not found.');
	return route.handler({ ...request, params, customer, subscription });
}

function partnerCenter(world) {
	// Usage comes first, because "usagerecords" stands where an id can.
	const routes = [
		webhookRoutes,
		usageRoutes,
		subscriptionRoutes,
		commerceRoutes,
		catalogueRoutes,
		cartRoutes,
		fraudRoutes,
		invoiceRoutes,
		auditRoutes,
	].flatMap((make) => make(world));
	return (request) => {
		const reply = answer(world, routes, request);
		if (typeof reply === 'function') return reply;
		const echoed = {
			'ms-correlationid': request.headers['ms-correlationid'] ?? '',
			'ms-requestid': request.headers['ms-requestid'] ?? '',
			...(request.headers.validatemfa && {
				isMfaCompliant: String(world.entra.grantOf(request.headers)?.mfa === true),
			}),
		};
		// Successes begin with a byte order mark, and errors do not.
		return { ...reply, byteOrderMark: !reply.status, headers: { ...echoed, ...reply.headers } };
	};
}

module.exports = { partnerCenter };
