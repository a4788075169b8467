const { ROLES, relationship } = require('../data');

/** Only those whose name begins with "Ends" lose a role within 30 days. */
function untidyRelationships(customers) {
	const at = (index) => customers[index % customers.length];
	return [
		['Ends soon', at(0), 'active', 12],
		['Draft', at(0), 'created', 5],
		[
			'Ends with Global Administrator',
			at(7),
			'active',
			29,
			{ roles: [ROLES.global, ROLES.unnamed] },
		],
		['Awaits approval', at(7), 'approvalPending', 730],
		['Has a successor', at(1), 'active', 10],
		['The successor', at(1), 'active', 700],
		['Extends itself', at(2), 'active', 3, { autoExtendDuration: 'P180D' }],
		['Outlasted by one that extends', at(2), 'active', 8, { autoExtendDuration: 'P0D' }],
		["Ends, and its twin's does not", at(6), 'active', 0.5, { autoExtendDuration: undefined }],
		[
			'Ends beside one with fewer roles',
			at(8),
			'active',
			10,
			{ roles: [ROLES.exchange, ROLES.reader] },
		],
		['MLT_made by Microsoft', at(8), 'active', 300, { roles: [ROLES.reader] }],
		['Later than 30 days', at(4), 'active', 32],
		['For anybody', undefined, 'approvalPending', 20],
		...['approved', 'activating', 'terminationRequested', 'terminating', 'unknownFutureValue'].map(
			(status) => [`Is ${status}`, at(5), status, 15],
		),
		...['expiring', 'expired', 'terminated'].map((status) => [`Is ${status}`, at(3), status, -1]),
	].map((fields) => relationship(...fields));
}

module.exports = { untidyRelationships };
