const { ROLES, accessDetailsOf, guid, relationship } = require('../simulator/data');
const { odataError } = require('../simulator/odata');
const { untidyRelationships } = require('../simulator/untidy/gdap');
const { action, manual } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator, customer, mainCredentials;
useTenant(
	async (connected) => {
		({ n8n, simulator, credentials: mainCredentials } = tenant = connected);
		tenant.credentials = await n8n.connect(simulator, { host: 'gdap' });
		[customer] = simulator.data.customers;
	},
	{ isUntidy: true },
);
beforeEach(() => {
	simulator.data.relationships = untidyRelationships(simulator.data.customers);
	simulator.data.assignments.clear();
});

const named = (name) =>
	simulator.data.relationships.filter(({ displayName }) => displayName === name);
const idOf = (name) => named(name)[0].id;
const writes = () => simulator.graph.seen(/^(POST|PATCH|DELETE)/);
const list = (filters) => tenant.rows('gdapRelationship.getAll', { returnAll: true, filters });

test('the credential asks for no more than the app has, and its test makes a real call', async () => {
	const [{ id }] = Object.values(tenant.credentials);
	const signInUrl = new URL(await n8n.rest('GET', `/oauth2-credential/auth?id=${id}`));
	expect(signInUrl.searchParams.get('scope')).toBe(
		`${simulator.graph.url}/.default offline_access`,
	);
	expect(await n8n.testCredential(tenant.credentials)).toMatchObject({ status: 'OK' });
	simulator.graph.fail(/./, odataError(403, 'forbidden', 'No.'));
	expect(await n8n.testCredential(tenant.credentials)).toMatchObject({ status: 'Error' });
});

describe('listing', () => {
	test('a row says when access ends and what follows, even of what the filter leaves out', async () => {
		simulator.gdap.isReadOnly = true;
		const rows = await list({ endsWithinDays: 30 });
		expect(rows.map((row) => [row.displayName, row.atEnd, row.hasLaterRelationship])).toEqual([
			['Ends soon', 'expires', false],
			['Ends with Global Administrator', 'expires', false],
			['Has a successor', 'expires', true],
			['Extends itself', 'extends', true],
			['Outlasted by one that extends', 'expires', true],
			["Ends, and its twin's does not", 'expires', false],
			['Ends beside one with fewer roles', 'expires', true],
		]);
		expect(rows[1].roles).toEqual([
			{ id: ROLES.global, name: 'Global Administrator' },
			{ id: ROLES.unnamed, name: null },
		]);
		const get = (name) =>
			tenant.rows('gdapRelationship.get', { relationshipId: ` ${idOf(name).toUpperCase()} ` });
		expect([await get('Has a successor'), await get('Draft')]).toMatchObject([
			[rows[2]],
			[{ customerId: customer.id, customerName: 'Contoso', endsAt: null, atEnd: null }],
		]);
	});

	test.each(['work', 'ignored', 'refused'])(
		"the filters hold when Graph's are %s",
		async (filters) => {
			simulator.gdap.filters = filters;
			expect(await list({ customerId: customer.id, status: 'created' })).toMatchObject([
				{ displayName: 'Draft' },
			]);
		},
	);

	test('3,000 relationships are listed whole', async () => {
		simulator.data.relationships = Array.from({ length: 3000 }, (_, index) =>
			relationship(
				`Number ${index}`,
				{ id: guid(`tenant ${index % 900}`) },
				'active',
				1 + index / 10,
			),
		);
		const rows = await list({});
		expect(rows.map(({ relationshipId }) => relationshipId)).toEqual(
			simulator.data.relationships.map(({ id }) => id),
		);
		expect(rows.filter(({ hasLaterRelationship }) => !hasLaterRelationship)).toHaveLength(900);
	});
});

describe('inviting', () => {
	const invitation = (changes) => [
		'gdapRelationship.invite',
		{ name: 'Helpdesk', roles: [ROLES.helpdesk], options: { customerId: customer.id }, ...changes },
	];

	test('creates, locks after an early refusal, and gives the same link again', async () => {
		simulator.gdap.lockableAfter = 2000;
		const name = "O'Neill & Söhne #1+";
		const [first] = await tenant.rows(
			...invitation({ name: ` ${name} `, roles: "={{ 'helpdesk administrator' }}" }),
		);
		expect(first).toMatchObject({
			applied: true,
			status: 'approvalPending',
			invitationUrl: expect.stringMatching(`granularAdminRelationships/${idOf(name)}$`),
		});
		expect(await tenant.rows(...invitation({ name }))).toEqual([{ ...first, applied: false }]);
		expect(writes().map(({ status }) => status)).toEqual([201, 405, 201]);
	});

	test('a link for no customer says that any can accept it', async () => {
		const [{ effects }] = await tenant.rows(...invitation({ options: { autoExtend: true } }));
		expect([effects[0], named('Helpdesk')[0].autoExtendDuration]).toEqual([
			expect.stringMatching(/^Any customer/),
			'P180D',
		]);
	});

	test.each([
		['51 characters', { name: 'x'.repeat(51) }, /51 characters/],
		['a role that is missing', { roles: '={{ $json.missing }}' }, /No role is chosen/],
		[
			'a customer that is missing',
			{ options: { customerId: '={{ $json.missing }}' } },
			/ID is empty/,
		],
		['a domain', { options: { customerId: 'contoso.onmicrosoft.com' } }, /tenant ID/],
		['over two years', { durationDays: 731 }, /730 days at most/],
		[
			'auto-extend with Global Administrator',
			{ roles: [ROLES.global], options: { autoExtend: true } },
			/cannot extend itself/,
		],
		[
			'a name with other roles',
			{ name: 'Draft' },
			/exists already.*other roles: Helpdesk Administrator, Directory Readers/,
		],
		["another customer's name", { name: 'The successor' }, /exists already.*is for the customer/],
	])('%s is refused before any write', async (_, changes, words) => {
		expect([await tenant.failure(...invitation(changes)), writes()]).toEqual([
			expect.stringMatching(words),
			[],
		]);
	});

	test('a name that differs in its case alone is not made twice', async () => {
		const roles = [ROLES.reader, ROLES.helpdesk];
		expect(await tenant.rows(...invitation({ name: 'DRAFT', roles }))).toMatchObject([
			{ displayName: 'Draft', status: 'approvalPending' },
		]);
	});

	test('the read permission alone gives the cure', async () => {
		simulator.gdap.isReadOnly = true;
		expect(await tenant.failure(...invitation())).toMatch(/Nothing was changed.*ReadWrite\.All/);
	});
});

describe('auto-extend', () => {
	const set = (name, autoExtend) => [
		'gdapRelationship.setAutoExtend',
		{ relationshipId: idOf(name), autoExtend },
	];

	test('is sent alone with a fresh ETag, and read back', async () => {
		simulator.graph.latency = ({ method }) =>
			void (
				method === 'PATCH' &&
				writes().length === 1 &&
				(named('Ends soon')[0].duration = 'P729D')
			);
		expect(await tenant.rows(...set('Ends soon', true))).toMatchObject([
			{ applied: true, atEnd: 'extends' },
		]);
		expect(await tenant.rows(...set('Ends soon', true))).toMatchObject([{ applied: false }]);
		expect(writes().map(({ status, body }) => [status, body.toString()])).toEqual(
			[412, 200].map((status) => [status, '{"autoExtendDuration":"P180D"}']),
		);
		simulator.writeQuirks = ['ignored'];
		expect(await tenant.failure(...set('Ends soon', false))).toMatch(
			/not confirmed that auto-extend is off/,
		);
	});

	test('is refused with Global Administrator, and once access has ended', async () => {
		expect(await tenant.failure(...set('Ends with Global Administrator', true))).toMatch(
			/cannot extend itself/,
		);
		expect([await tenant.failure(...set('Is expired', true)), writes()]).toEqual([
			expect.stringContaining('"expired"'),
			[],
		]);
	});
});

describe('assigning', () => {
	const groupId = guid('group');
	const assignment = (name, roles = [ROLES.helpdesk]) => [
		'gdapAssignment.create',
		{ relationshipId: idOf(name), groupId: `{${groupId}}`, roles },
	];

	test('waits until it is active, is made once, and is not misled by a deleted one', async () => {
		const relationshipId = idOf('Is activating');
		const accessContainer = { accessContainerId: groupId };
		const deleted = {
			id: 'former',
			status: 'deleted',
			accessContainer,
			accessDetails: accessDetailsOf([ROLES.reader]),
		};
		simulator.data.assignments.set(relationshipId, [deleted]);
		simulator.graph.latency = () =>
			void (simulator.graph.requests.length === 3 && (named('Is activating')[0].status = 'active'));
		const [made] = await tenant.rows(...assignment('Is activating'));
		expect(made).toMatchObject({ applied: true, status: 'active', groupId });
		expect(await tenant.rows(...assignment('Is activating'))).toEqual([
			{ ...made, applied: false, summary: 'The group already had Helpdesk Administrator.' },
		]);
		expect(await tenant.failure(...assignment('Is activating', [ROLES.reader]))).toMatch(
			/assigned already, with other roles: Helpdesk Administrator/,
		);
		const listed = (filters) => tenant.rows('gdapAssignment.getAll', { relationshipId, filters });
		expect([
			(await listed({})).length,
			(await listed({ includeDeleted: true })).length,
			writes().length,
		]).toEqual([1, 2, 1]);
	});

	test('roles outside the relationship, one that is not active, and a failed activation are errors', async () => {
		expect(await tenant.failure(...assignment('Ends soon', [ROLES.exchange]))).toMatch(
			/does not include Exchange Administrator/,
		);
		expect(await tenant.failure(...assignment('Awaits approval'))).toMatch(/only to an active one/);
		expect(writes()).toEqual([]);
		simulator.gdap.endsAs = 'error';
		expect(await tenant.failure(...assignment('Ends soon'))).toMatch(
			/status "error", and gives no access/,
		);
	});
});

describe.each([
	['gdapRelationship.invite', () => ({ name: 'Once', roles: [ROLES.reader] }), 2],
	['gdapRelationship.setAutoExtend', () => ({ relationshipId: idOf('Ends soon') }), 1],
	[
		'gdapAssignment.create',
		() => ({ relationshipId: idOf('Ends soon'), groupId: guid('group'), roles: [ROLES.reader] }),
		1,
	],
])('%s', (name, parametersOf, writeCount) => {
	test('survives lost replies and Retry On Fail without a double', async () => {
		simulator.writeQuirks = ['replyLost', 'replyLost'];
		// The second item fails in every try, so n8n runs the first again.
		const key = name.endsWith('invite') ? 'name' : 'relationshipId';
		const parameters = parametersOf();
		const settings = {
			credentials: tenant.credentials,
			retryOnFail: true,
			maxTries: 2,
			waitBetweenTries: 0,
		};
		const node = action(name, { ...parameters, [key]: '={{ $json.value }}' }, settings);
		const input = [{ value: parameters[key] }, { value: '' }];
		const { error } = await n8n.run(manual([node], { input }));
		expect([error.context.itemIndex, writes().length]).toEqual([1, writeCount]);
		expect(await tenant.rows(name, parameters)).toMatchObject([{ applied: false }]);
	});

	test('is applied, and read back, after a lost reply', async () => {
		simulator.writeQuirks = ['replyLost', 'replyLost'];
		expect(await tenant.rows(name, parametersOf())).toMatchObject([{ applied: true }]);
		expect(writes()).toHaveLength(writeCount);
	});
});

test('Diagnose checks each further credential that it is asked to', async () => {
	const credentials = {
		...mainCredentials,
		...tenant.credentials,
		...(await n8n.connect(simulator, { host: 'graph' })),
		...(await n8n.connect(simulator, { host: 'referrals' })),
	};
	simulator.referrals.fail(/referrals/, odataError(403, 'forbidden', 'No.'));
	const all = { checkBilling: true, checkReferrals: true, checkGdap: true };
	const rows = await tenant.rows('registration.diagnose', all, { credentials });
	expect(Object.fromEntries(rows.map((row) => [row.check, row]))).toMatchObject({
		'Read invoice lines': { ok: true },
		'Read referrals': { ok: false, cure: expect.stringContaining('Referral Admin') },
		'Read prices': { ok: true },
		'Read GDAP relationships': { ok: true },
	});
});

test('an open invitation that has been accepted is the same invitation, and says by whom', async () => {
	const inviting = ['gdapRelationship.invite', { name: 'Open', roles: [ROLES.reader] }];
	await tenant.rows(...inviting);
	const accepted = { tenantId: customer.id, displayName: customer.name };
	Object.assign(named('Open')[0], { status: 'active', customer: accepted });
	expect(await tenant.rows(...inviting)).toMatchObject([
		{
			applied: false,
			invitationUrl: null,
			effects: [expect.stringMatching(/"Contoso" has accepted/)],
		},
	]);
});

test('a name that Microsoft refuses is told which characters are safe', async () => {
	expect(
		await tenant.failure('gdapRelationship.invite', { name: '<Ours>', roles: [ROLES.reader] }),
	).toMatch(/Nothing was changed.*digits, dashes and underscores/);
});
