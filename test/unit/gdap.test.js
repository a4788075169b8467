const { ROLES, createData, relationship } = require('../simulator/data');
const { source } = require('./helpers');

const { relationshipRow } = source('domain/gdap/accessEnd');
const { cureOfStatus } = source('domain/gdap/relationships');
const { ROLE_NAMES } = source('domain/gdap/roleNames');
const { parseRoles } = source('domain/gdap/roles');
const { parseId } = source('plumbing/input/ids');

const [customer] = createData().customers;
const { exchange, reader } = ROLES;
const EXTENDS = { autoExtendDuration: 'P180D' };

test.each([
	['a later one with fewer roles', {}, ['active', 300, { roles: [reader] }], [exchange]],
	['a later one with them all', {}, ['active', 300, { roles: [reader, exchange] }], []],
	['an earlier one', {}, ['active', 5, { roles: [exchange] }], [exchange, reader]],
	['an earlier one that extends', {}, ['active', 5, { roles: [exchange], ...EXTENDS }], [reader]],
	['one that is not active yet', {}, ['approved', 300, { roles: [exchange] }], [exchange, reader]],
	['any, when it extends itself', EXTENDS, ['expired', -1], []],
])('the roles that are lost beside %s', (_, fields, other, lost) => {
	const ending = relationship('Ends', customer, 'active', 10, {
		roles: [exchange, reader],
		...fields,
	});
	const { rolesLost } = relationshipRow(ending, [
		ending,
		relationship('Other', customer, ...other),
	]);
	expect(rolesLost.map(({ id }) => id)).toEqual(lost);
});

test('every built-in role is found by its name, and a name that is none is an error', () => {
	expect(parseRoles([...ROLE_NAMES.values()].join(', ')).value).toEqual([...ROLE_NAMES.keys()]);
	expect(parseRoles('groups administrator').value).toEqual([ROLES.groups]);
	expect(parseRoles('Azure AD Joined Device Local Administrator').ok).toBe(true);
	expect(parseRoles('Group Admin').problem.message).toBe('"Group Admin" is not a role');
});

test("the portal's link gives the relationship's id", () => {
	const { id } = relationship('Any', customer, 'active', 1);
	const link = `https://partner.microsoft.com/en-us/dashboard/commerce2/customers/${customer.id}/adminrelationships/${id}`;
	expect(parseId('relationshipId', link).value).toBe(id);
});

test.each([
	['approvalPending', /^Wait until the customer/],
	['approved', /^The customer has accepted it.*Microsoft support/],
	['terminationRequested', /has ended/],
	['unknownFutureValue', /^See it/],
])('the status %s has its own cure', (status, cure) => {
	expect(cureOfStatus({ status })).toMatch(cure);
});
