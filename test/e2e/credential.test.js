const { APP, refusal } = require('../simulator/entra');
const { issue, keyNamed } = require('../simulator/pki');
const { odataError } = require('../simulator/odata');
const { IS_OLDEST_HOST } = require('../support/install');
const { manual, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

/** An older host drops Entra's code, and words a failed test of a credential itself. */
const byHost = (current, oldest) => (IS_OLDEST_HOST ? oldest : current);

const APP_ONLY = { grantType: 'clientCredentials' };
const listCustomers = (credentials) => ['customer.getAll', { returnAll: true }, { credentials }];
const grantsUsed = () =>
	simulator.login
		.seen(/^POST/)
		.map(({ body }) => new URLSearchParams(body.toString()).get('grant_type'));

describe.each([
	['App + User', {}, 'refresh_token'],
	['App Only', APP_ONLY, 'client_credentials'],
])('%s', (_, grant, renewal) => {
	test('signs in with a secret, and its test makes a real call', async () => {
		const credentials = await n8n.connect(simulator, grant);
		expect(await n8n.testCredential(credentials)).toMatchObject({ status: 'OK' });
		expect(simulator.api.requests).toMatchObject([
			{ line: 'GET /v1/customers?size=1', status: 200 },
		]);
	});

	test('signs in and renews with a certificate, or says that the host cannot', async () => {
		const key = keyNamed('app');
		simulator.entra.appCertificate = issue({ name: '/CN=App', key }).pem;
		const certificate = {
			clientCredentialType: 'certificate',
			clientSecret: '',
			privateKey: key.privatePem,
			certificate: simulator.entra.appCertificate,
		};
		const credentials = await n8n.connect(simulator, { ...grant, ...certificate });
		if (IS_OLDEST_HOST) {
			expect(await tenant.failure(...listCustomers(credentials))).toMatch(
				/certificate.* only from version 2\.28/,
			);
			return;
		}
		await tenant.rows(...listCustomers(credentials));
		simulator.entra.expireAccessTokens();
		expect(await tenant.rows(...listCustomers(credentials))).toHaveLength(6);
		expect(grantsUsed()).toHaveLength(2);
	});

	test('renews a token that expires between two pages', async () => {
		const credentials = await n8n.connect(simulator, grant);
		simulator.api.latency = () =>
			void (simulator.api.requests.length === 2 && simulator.entra.expireAccessTokens());
		expect(await tenant.rows(...listCustomers(credentials))).toHaveLength(6);
		expect(simulator.api.requests.map(({ status }) => status)).toContain(401);
		expect(grantsUsed().slice(1)).toEqual([renewal]);
	});
});

test.each([
	[
		'global',
		'api',
		'https://login.microsoftonline.com',
		'https://api.partnercenter.microsoft.com/user_impersonation',
	],
	[
		'usGovernment',
		'api',
		'https://login.microsoftonline.us',
		'https://api.partnercenter.microsoft.com/user_impersonation',
	],
	[
		'china',
		'api',
		'https://login.partner.microsoftonline.cn',
		'https://partner.partnercenterapi.microsoftonline.cn/user_impersonation',
	],
	[
		'global',
		'graph',
		'https://login.microsoftonline.com',
		'https://graph.microsoft.com/PartnerBilling.Read.All',
	],
	[
		'global',
		'referrals',
		'https://login.microsoftonline.com',
		'https://api.partner.microsoft.com/user_impersonation',
	],
])(
	'the sign-in address and scope of %s are derived for %s',
	async (cloud, host, login, permission) => {
		const [{ id }] = Object.values(
			await n8n.connect(simulator, {
				host,
				cloud,
				signIn: false,
				tenantId: ` {${APP.tenantId.toUpperCase()}} `,
			}),
		);
		const url = new URL(await n8n.rest('GET', `/oauth2-credential/auth?id=${id}`));
		expect(url.origin + url.pathname).toBe(`${login}/${APP.tenantId}/oauth2/v2.0/authorize`);
		expect(url.searchParams.get('scope')).toBe(`${permission} offline_access`);
	},
);

test.each(['graph', 'referrals'])(
	'the %s credential passes its test, and fails it when the API says no',
	async (host) => {
		const credentials = await n8n.connect(simulator, { host });
		expect(await n8n.testCredential(credentials)).toMatchObject({ status: 'OK' });
		simulator[host].fail(/./, odataError(403, 'Forbidden', 'No permission.'));
		expect(await n8n.testCredential(credentials)).toMatchObject({
			status: 'Error',
			message: expect.stringMatching(byHost(/Access was denied/, /Access was denied|Forbidden/)),
		});
	},
);

test('a sign-in without MFA fails the test, and a run says why', async () => {
	simulator.entra.mfa = false;
	const credentials = await n8n.connect(simulator);
	simulator.entra.mfa = true;
	expect((await n8n.testCredential(credentials)).message).toContain(
		byHost('MFA', 'Authorization failed'),
	);
	expect(await tenant.failure(...listCustomers(credentials))).toMatch(
		/requires multi-factor.*reconnect.*900421/,
	);
});

test.each([
	[
		{ clientSecret: 'wrong-but-secret' },
		byHost(/client secret is wrong.*AADSTS7000215, correlation ID/, /client secret is wrong/),
	],
	[{ clientId: 'unknown' }, byHost(/app is not in this tenant/, /Entra refused.*'Client ID'/)],
	[
		{ tenantId: 'unknown.example/../x' },
		byHost(/does not know this tenant/, /Entra refused.*'Tenant ID'/),
	],
	[{ apiUrl: 'http://api.example' }, /'API URL' is not a plain https address/],
	[{ loginUrl: 'http://login.example' }, /'Login URL' is not a plain https address/],
	[
		{ loginUrl: 'http://127.0.0.1:9' },
		byHost(
			/Entra gave no token, because the connection was refused/,
			/connection was refused.*Entra/,
		),
	],
	[{ grantType: 'authorizationCode', signIn: false }, /not connected/],
])('a credential with %j is explained, without its secret', async (changes, words) => {
	const { error, stored } = await tenant.run(
		...listCustomers(await n8n.connect(simulator, { ...APP_ONLY, ...changes })),
	);
	expect(`${error.message} ${error.description}`).toMatch(words);
	expect(stored + n8n.log()).not.toMatch(/wrong-but-secret|simulated~client/);
});

test("plain http to another machine fails n8n's own test too, before anything is sent", async () => {
	const credentials = await n8n.connect(simulator, {
		...APP_ONLY,
		loginUrl: 'http://login.example',
	});
	expect((await n8n.testCredential(credentials)).message).toContain('url-must-be-https');
});

test('a refused refresh says to reconnect, in its own words where Entra gives a code', async () => {
	const credentials = await n8n.connect(simulator);
	simulator.entra.expireAccessTokens();
	simulator.login.fail(
		/token/,
		refusal(400, 'interaction_required', 50076, 'You must use MFA.'),
		1,
	);
	expect(await tenant.failure(...listCustomers(credentials))).toMatch(
		/asks for multi-factor.*AADSTS50076/,
	);
	simulator.login.fail(/token/, refusal(400, 'invalid_grant', 700082, 'Expired.'), 1);
	expect(await tenant.failure(...listCustomers(credentials))).toMatch(
		/no longer accepts the sign-in.*90 days/,
	);
});

test('App Only on a user-only route names the cure', async () => {
	const credentials = await n8n.connect(simulator, APP_ONLY);
	expect(await tenant.failure('usageRecord.getByCustomer', {}, { credentials })).toMatch(
		/App Only.*App \+ User/,
	);
});

test('a redirect is not followed, and no token is stored with the error', async () => {
	simulator.api.fail(/customers/, { status: 401 }, 1);
	simulator.api.fail(/customers/, {
		status: 307,
		headers: { location: `${simulator.certificates.url}/elsewhere` },
	});
	const { error, stored } = await tenant.run(...listCustomers());
	expect(error.description).toContain('Redirects are not followed');
	expect(simulator.certificates.requests).toEqual([]);
	expect(stored + n8n.log()).not.toMatch(/(access|refresh)-[0-9a-f]{8}/);
});

test("n8n's HTTP Request node can use the credential for any other route, on its own host only", async () => {
	const request = (url) => {
		const parameters = {
			url,
			authentication: 'predefinedCredentialType',
			nodeCredentialType: 'microsoftPartnerCenterOAuth2Api',
		};
		return n8n.run(
			manual([
				node('Request', 'n8n-nodes-base.httpRequest', parameters, {
					typeVersion: 4.2,
					credentials: tenant.credentials,
				}),
			]),
		);
	};
	expect((await request(`${simulator.api.url}/v1/fraudEvents`)).rows('Request')).toMatchObject([
		{ eventId: 'fraud-1' },
		{ eventId: 'fraud-2' },
	]);
	// That host checks a credential's domains on redirects only, as the manual says.
	if (IS_OLDEST_HOST) return;
	expect(
		(await request(simulator.graph.url.replace('127.0.0.1', 'localhost'))).error.message,
	).toContain('Domain not allowed');
	expect(simulator.graph.requests).toEqual([]);
});
