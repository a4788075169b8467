const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant(async (connected) => {
	({ n8n, simulator } = tenant = connected);
	tenant.credentials = await n8n.connect(simulator, { host: 'referrals' });
});

const namesOf = async (filters) =>
	(await tenant.rows('referral.getAll', { returnAll: true, filters })).map(({ name }) => name);

test('status and date filters hold across pages', async () => {
	expect(await namesOf({ status: 'New' })).toEqual(['Deal 4', 'Deal 3', 'Deal 0']);
	expect(await namesOf({ from: '2026-11-02', to: '2026-11-04' })).toEqual([
		'Deal 3',
		'Deal 2',
		'Deal 1',
	]);
	expect(await namesOf({ dateField: 'updatedDateTime', from: '2026-12-04' })).toEqual([
		'Deal 0',
		'Deal 1',
	]);
});

test('a status from an expression cannot rewrite the filter', async () => {
	expect(
		await tenant.failure('referral.getAll', { filters: { status: `={{ "New' or id ne '" }}` } }),
	).toMatch(/'Status' cannot be/);
	expect(simulator.referrals.requests).toEqual([]);
});

test('App Only is told that referrals need a user', async () => {
	const credentials = await n8n.connect(simulator, {
		host: 'referrals',
		grantType: 'clientCredentials',
	});
	expect(await tenant.failure('referral.getAll', {}, { credentials })).toMatch(
		/needs a signed-in user/,
	);
});

test.each([
	['api', 'customer.getAll', {}],
	['graph', 'invoiceLine.getUnbilled', { currencyCode: 'USD' }],
	['referrals', 'referral.getAll', {}],
])(
	'%s refuses a token of another audience, and the node says so',
	async (host, name, parameters) => {
		const credentials = await n8n.connect(simulator, { host });
		// The newest grant is this credential's. Its refresh token shares the audience.
		for (const grants of [simulator.entra.accessTokens, simulator.entra.refreshTokens])
			[...grants.values()].at(-1).audience = 'https://graph.windows.net';
		expect(await tenant.failure(name, parameters, { credentials })).toMatch(/another audience/);
	},
);
