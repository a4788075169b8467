const { createHash, randomUUID } = require('node:crypto');
const { ROLES, relationship, timeIn } = require('../data');
const { odataError } = require('../odata');
const { hangUp } = require('../server');

const BASE = '/v1.0/tenantRelationships/delegatedAdminRelationships';
const PAGE_SIZE = 300;

const etagOf = (one) => `W/"${createHash('md5').update(JSON.stringify(one)).digest('base64')}"`;
const describe = (one) => ({ '@odata.etag': etagOf(one), ...one });
const roleIdsOf = ({ accessDetails }) =>
	accessDetails.unifiedRoles.map((role) => role.roleDefinitionId);
const badRequest = (message) => odataError(400, 'badRequest', message);

/** How long things take, in milliseconds, and whether the undocumented filters work. */
const defaultGdap = () => ({
	lockableAfter: 0,
	lockedAfter: 200,
	activeAfter: 600,
	filters: 'work',
});

function readFilter(filter) {
	const [, field, value] =
		/^(displayName|customer\/tenantId) eq '((?:[^']|'')*)'$/.exec(filter) ?? [];
	const valueOf = (one) => (field === 'displayName' ? one.displayName : one.customer?.tenantId);
	return field && ((one) => valueOf(one) === value.replaceAll("''", "'"));
}

function gdapRoutes(world) {
	const later = (time, change) => setTimeout(change, time).unref();

	function list({ query }) {
		const { filters } = world.gdap;
		const passes = query.$filter && filters !== 'ignored' ? readFilter(query.$filter) : () => true;
		if (!passes || (query.$filter && filters === 'refused'))
			return badRequest('The filter is not valid.');
		const all = world.data.relationships.filter(passes);
		const start = Number(query.$skiptoken ?? 0);
		const end = start + PAGE_SIZE;
		const link = `https://graph.microsoft.com${BASE}?${new URLSearchParams({ ...query, $skiptoken: end })}`;
		return {
			json: {
				value: all.slice(start, end).map(describe),
				...(end < all.length && { '@odata.nextLink': link }),
			},
		};
	}

	function create({ sent }) {
		const { displayName, customer, duration, autoExtendDuration = 'PT0S' } = sent;
		const days = Number(/^P(\d+)D$/.exec(duration)?.[1]);
		const roles = roleIdsOf(sent);
		// Which characters Microsoft refuses is not known.
		if (displayName.length > 50 || /[<>]/.test(displayName) || !(days <= 730) || roles.length === 0)
			return badRequest('The request is not valid.');
		if (autoExtendDuration === 'P180D' && roles.includes(ROLES.global))
			return badRequest('The roles are not valid.');
		const isNamesake = (one) => one.displayName.toLowerCase() === displayName.toLowerCase();
		if (world.data.relationships.some(isNamesake))
			return odataError(409, 'conflict', 'The name is in use.');
		const owner =
			customer && (world.data.customersById.get(customer.tenantId) ?? { id: customer.tenantId });
		const times = { createdDateTime: timeIn(0), lastModifiedDateTime: timeIn(0) };
		const made = relationship(displayName, owner, 'created', days, {
			roles,
			duration,
			autoExtendDuration,
			...times,
		});
		world.data.relationships.push(made);
		return { status: 201, json: describe(made) };
	}

	function lock({ found }) {
		if (Date.now() - Date.parse(found.createdDateTime) < world.gdap.lockableAfter)
			return { status: 405 };
		if (found.status !== 'created') return badRequest('The relationship is not a draft.');
		later(world.gdap.lockedAfter, () => (found.status = 'approvalPending'));
		return {
			status: 201,
			json: { id: randomUUID(), action: 'lockForApproval', status: 'created' },
		};
	}

	function update({ found, sent, headers }) {
		if (headers['if-match'] !== etagOf(found))
			return odataError(412, 'preconditionFailed', 'The ETag is stale.');
		if (!['created', 'active'].includes(found.status))
			return badRequest('The status does not allow it.');
		found.autoExtendDuration = sent.autoExtendDuration;
		return { json: describe(found) };
	}

	function assignmentsOf({ id }) {
		const { assignments } = world.data;
		return assignments.get(id) ?? assignments.set(id, []).get(id);
	}

	function assign({ found, sent }) {
		const groupOf = (one) => one.accessContainer.accessContainerId;
		if (found.status !== 'active') return badRequest('The relationship is not active.');
		if (roleIdsOf(sent).some((id) => !roleIdsOf(found).includes(id)))
			return badRequest('A role is not valid.');
		const isStanding = (one) =>
			groupOf(one) === groupOf(sent) && ['pending', 'active'].includes(one.status);
		if (assignmentsOf(found).some(isStanding))
			return odataError(409, 'conflict', 'The assignment exists.');
		const made = { id: randomUUID(), status: 'pending', createdDateTime: timeIn(0), ...sent };
		assignmentsOf(found).push(made);
		const { activeAfter, endsAs = 'active' } = world.gdap;
		later(activeAfter, () => (made.status = endsAs));
		return { status: 201, json: made };
	}

	/** `world.writeQuirks` names how the next writes go: 'replyLost', 'requestLost' or 'ignored'. */
	const served =
		(handle) =>
		(request, { id }) => {
			const found = world.data.relationships.find((one) => one.id === id);
			if (id && !found) return odataError(404, 'notFound', 'The relationship was not found.');
			if (request.method === 'GET') return handle({ ...request, found });
			if (world.gdap.isReadOnly) return odataError(403, 'forbidden', 'Insufficient privileges.');
			const quirk = world.writeQuirks.shift();
			if (quirk === 'requestLost') return hangUp;
			if (quirk === 'ignored') return { json: {} };
			const reply = handle({ ...request, found, sent: JSON.parse(request.body) });
			return quirk === 'replyLost' ? hangUp : reply;
		};

	return [
		[`GET ${BASE}`, list],
		[`POST ${BASE}`, create],
		[`GET ${BASE}/:id`, ({ found }) => ({ json: describe(found) })],
		[`PATCH ${BASE}/:id`, update],
		[`POST ${BASE}/:id/requests`, lock],
		[
			`GET ${BASE}/:id/accessAssignments`,
			({ found }) => ({ json: { value: assignmentsOf(found) } }),
		],
		[`POST ${BASE}/:id/accessAssignments`, assign],
	].map(([pattern, handle]) => [pattern, served(handle)]);
}

module.exports = { defaultGdap, gdapRoutes };
