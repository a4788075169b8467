const { USER_ONLY } = require('./replies');

function fraudRoutes(world) {
	const visible = ({ headers }, subscriptionId) =>
		world.data.fraudAlerts.filter(
			(alert) =>
				(!alert.eventType || headers['x-neweventsmodel'] === 'true') &&
				alert.subscriptionId === (subscriptionId ?? alert.subscriptionId),
		);

	function list(request) {
		const { SubscriptionId, EventStatus, PageSize, PageNumber } = request.query;
		const all = visible(request, SubscriptionId).filter(
			({ eventStatus }) => eventStatus === (EventStatus ?? eventStatus),
		);
		const size = Math.min(Number(PageSize), world.pageSize);
		return { json: PageSize ? all.slice((PageNumber - 1) * size, PageNumber * size) : all };
	}

	function setStatus(request) {
		const { EventIds, EventStatus, ResolvedReason } = JSON.parse(request.body);
		// An empty list stands for every alert of the subscription.
		const named = visible(request, request.params.id).filter(
			({ eventId }) => EventIds.length === 0 || EventIds.includes(eventId),
		);
		for (const alert of named)
			Object.assign(alert, { eventStatus: EventStatus, resolvedReason: ResolvedReason });
		return { json: named };
	}

	return [
		['GET /v1/fraudEvents', list, USER_ONLY],
		['POST /v1/fraudEvents/subscription/:id/status', setStatus, USER_ONLY],
	];
}

module.exports = { fraudRoutes };
