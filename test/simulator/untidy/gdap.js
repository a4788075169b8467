const { DAY, guid } = require('../data');
const { APP } = require('../entra');

const ROLES = {
	helpdesk: '729827e3-9c14-49f7-bb1b-9608f156bbb8',
	reader: '88d8e3e3-8f55-4a1e-953a-9b9898b8876b',
	exchange: '29232cdf-9323-42fd-ade2-1d097af3e4de',
	global: '62e90394-69f5-4237-9190-012177145e10',
	unnamed: '44367163-eba1-44c3-98af-f5787879f96a',
};

const timeIn = (days) => new Date(Date.now() + days * DAY).toISOString();
const accessDetailsOf = (roles) => ({
	unifiedRoles: roles.map((roleDefinitionId) => ({ roleDefinitionId })),
});

function relationship(
	displayName,
	customer,
	status,
	days,
	{ roles = [ROLES.helpdesk, ROLES.reader], ...fields } = {},
) {
	return {
		id: `${guid(displayName)}-${APP.tenantId}`,
		displayName,
		duration: 'P730D',
		customer: customer ? { tenantId: customer.id, displayName: customer.name } : null,
		accessDetails: accessDetailsOf(roles),
		status,
		autoExtendDuration: 'PT0S',
		createdDateTime: timeIn(-20),
		lastModifiedDateTime: timeIn(-20),
		activatedDateTime: ['created', 'approvalPending'].includes(status) ? '' : timeIn(-19),
		endDateTime: timeIn(days),
		...fields,
	};
}

/** Only those whose name begins with "Ends" end within 30 days with nothing to follow. */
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
		['Later than 30 days', at(4), 'active', 32],
		['For anybody', undefined, 'approvalPending', 20],
		...['approved', 'activating', 'terminationRequested', 'terminating', 'unknownFutureValue'].map(
			(status) => [`Is ${status}`, at(5), status, 15],
		),
		...['expiring', 'expired', 'terminated'].map((status) => [`Is ${status}`, at(3), status, -1]),
	].map((fields) => relationship(...fields));
}

module.exports = { ROLES, accessDetailsOf, relationship, timeIn, untidyRelationships };
