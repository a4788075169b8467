const { DAY } = require('../data');
const { fault, paged } = require('./replies');

function auditRoutes(world) {
	function list(request) {
		const { startDate, endDate, filter } = request.query;
		const now = world.clock?.now() ?? Date.now();
		const today = now - (now % DAY);
		const start = startDate ? Date.parse(startDate) : today - 30 * DAY;
		// Whether the 90 days are counted by the day or to the second is undocumented.
		if (!(start >= (world.auditLimitIsExact ? now : today) - 90 * DAY))
			return fault(400, 2000, 'The start date is over 90 days ago.');
		// Whether the end date counts is undocumented, unless it equals the start date.
		const lastDay = world.auditEndDateCounts || endDate === startDate ? DAY : 0;
		// Past 30 days, records are left out without a word.
		const end = Math.min(endDate ? Date.parse(endDate) + lastDay : Infinity, start + 30 * DAY);
		const customerId = JSON.parse(filter ?? '{}').Value;
		const records = world.data.auditRecords.filter((record) => {
			const time = Date.parse(record.operationDate);
			return time >= start && time < end && record.customerId === (customerId ?? record.customerId);
		});
		return paged(request, records, world.auditPageSize);
	}

	return [
		['GET /v1/auditrecords', list],
		[
			'GET /auditactivity/v1/auditrecords/:id',
			({ params }) => ({ json: world.data.eventAudits.get(params.id) ?? null }),
		],
	];
}

module.exports = { auditRoutes };
