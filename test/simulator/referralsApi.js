const { odataError, refuseToken } = require('./odata');
const { priceSheet } = require('./priceSheet');
const { findRoute } = require('./server');

function holds(referral, condition) {
	const [, field, operator, value] = /^(\w+) (eq|ge|le) '?([^']+)'?$/.exec(condition);
	if (operator === 'eq') return referral[field] === value;
	const difference = Date.parse(referral[field]) - Date.parse(value);
	return operator === 'ge' ? difference >= 0 : difference <= 0;
}

function referralsApi(world) {
	function list({ query }) {
		const [field, direction] = (query.$orderby ?? 'createdDateTime').split(' ');
		const conditions = query.$filter?.split(' and ') ?? [];
		if (conditions.some((condition) => condition.startsWith('createdDateTime')))
			return odataError(400, 'invalidRequest', 'The property cannot be filtered.');
		const all = world.data.referrals
			.filter((referral) => conditions.every((condition) => holds(referral, condition)))
			.sort(
				(one, other) => one[field].localeCompare(other[field]) * (direction === 'desc' ? -1 : 1),
			);
		const start = Number(query.$skiptoken ?? 0);
		const end = start + Math.min(Number(query.$top ?? 100), world.pageSize);
		// As in Microsoft's example, the link is plain http and lacks "/engagements".
		const link = `http://api.partner.microsoft.com/v1.0/referrals?${new URLSearchParams({ ...query, $skiptoken: end })}`;
		return {
			json: { value: all.slice(start, end), ...(end < all.length && { '@odata.nextLink': link }) },
		};
	}

	function get(_, { id }) {
		const referral = world.data.referrals.find((one) => one.id === id);
		return referral
			? { json: referral }
			: odataError(404, 'itemNotFound', 'The referral was not found.');
	}

	function update({ body, headers }, { id }) {
		const referral = world.data.referrals.find((one) => one.id === id);
		if (referral.status === 'Closed')
			return odataError(400, 'invalidRequest', 'The referral is closed.');
		if ((headers['if-match'] ?? referral.eTag) !== referral.eTag)
			return odataError(412, 'preconditionFailed', 'The ETag is stale.');
		for (const { path, value } of JSON.parse(body)) referral[path.slice(1)] = value;
		return { status: 204 };
	}

	const routes = [
		[
			'GET /v1.0/sales/:sheet/:value',
			(request) =>
				priceSheet(world, request) ?? odataError(404, 'NotFound', 'No price sheet was found.'),
		],
		['PATCH /v1.0/engagements/referrals/:id', update],
		['GET /v1.0/engagements/referrals', list],
		['GET /v1.0/engagements/referrals/:id', get],
	];
	return (request) => {
		const grant = world.entra.grantOf(request.headers);
		const refusal = refuseToken(grant, world.referrals.url);
		if (refusal) return refusal;
		if (!grant.isUser && request.path.includes('pricesheets')) return { status: 400 };
		if (!grant.isUser) return odataError(403, 'forbidden', 'A user is required.');
		const route = findRoute(routes, request);
		return route
			? route.handler(request, route.params)
			: odataError(404, 'itemNotFound', 'No such route.');
	};
}

module.exports = { referralsApi };
