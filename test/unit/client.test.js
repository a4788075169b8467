const { clientWith, reply, source } = require('./helpers');

const { resolveEndpoint, PARTNER_CENTER, REFERRALS } = source('plumbing/api/clouds');
const { explainSignIn } = source('plumbing/api/explainSignIn');
const { collect } = source('plumbing/common/inOrder');
const { allRows } = source('plumbing/api/paging');
const { attempt } = source('plumbing/common/problem');
const { fetchRegistration } = source('trigger/registration/registrationApi');

const BROKEN = { reason: 'the connection broke', neverSent: false };
const REFUSED = { reason: 'the connection was refused', neverSent: true };

async function outcome(replies, work = (client) => client.row({ path: '/v1/x' })) {
	const { client, clock, sent } = clientWith(replies);
	return { ...(await clock.run(attempt(() => work(client)))), sent };
}

const post = (client) => client.row({ method: 'POST', path: '/v1/x', body: {} });
const list = (client) => collect(allRows(client, { path: '/v1/customers', query: { size: 2 } }));

describe('retries', () => {
	test('the request id stays while no answer came, and changes after one', async () => {
		const { value, sent } = await outcome([BROKEN, reply(503), reply(200, '\ufeff{"Id":1}')]);
		expect(value).toEqual({ id: 1 });
		const [first, second, third] = sent.map(({ headers }) => headers['MS-RequestId']);
		expect(second).toBe(first);
		expect(third).not.toBe(first);
	});

	test('a failing read is tried four times, with growing pauses', async () => {
		const { problem, sent } = await outcome([reply(500)]);
		expect(sent).toHaveLength(4);
		expect(sent[3].at - sent[2].at).toBeGreaterThan(2 * (sent[1].at - sent[0].at));
		expect(problem.summary).toContain(sent[0].headers['MS-CorrelationId']);
	});

	test.each([[BROKEN], [reply(500)]])(
		'a write is not repeated when it may have arrived (%#)',
		async (first) => {
			const { ok, sent } = await outcome([first, reply(200, {})], post);
			expect([ok, sent.length]).toEqual([false, 1]);
		},
	);

	test.each([[REFUSED], [reply(429)]])(
		'a write is repeated when it cannot have been applied (%#)',
		async (first) => {
			const { ok, sent } = await outcome([first, reply(200, {})], post);
			expect([ok, sent.length]).toEqual([true, 2]);
		},
	);

	test.each([
		[429, '57'],
		[503, '57'],
		[429, 'Sun, 20 Dec 2026 00:00:57 GMT'],
	])('a %i with Retry-After %s is waited out', async (status, value) => {
		const { sent } = await outcome([reply(status, '', { 'retry-after': value }), reply(200, {})]);
		expect(sent[1].at - sent[0].at).toBe(57_000);
	});

	test.each([
		['86400', 1],
		['9'.repeat(400), 1],
		['100', 4],
		['0', 9],
	])('an endless Retry-After is given up on (%#)', async (value, tries) => {
		const { problem, sent } = await outcome([reply(429, '', { 'retry-after': value })]);
		expect(problem.message).toContain('is throttling requests');
		expect(sent).toHaveLength(tries);
	});
});

describe('errors', () => {
	test.each([
		[reply(401, { code: 900421 }), /multi-factor.*Conditional Access/],
		[reply(401, 'MFA required. (10001)'), /multi-factor/],
		[reply(401, '', {}, 'Unauthorized - MFA required'), /multi-factor/],
		[reply(401, { code: '900420' }), /another audience/],
		[reply(403, { code: 900329 }), /App Only.*App \+ User/],
		[reply(403, { code: 900309 }), /Conditional Access/],
		[reply(400, { Code: 20002 }), /no reseller relationship/],
		[reply(404, { code: 800007 }), /Get for Order/],
		[
			reply(400, { code: 600061, message: 'Long form.', errorName: 'X' }),
			/Long form\. This package knows no cure.*code 600061/,
		],
		[
			reply(400, { code: 2000, description: '{"Description":"Inner text"}' }),
			/request: Inner text\./,
		],
		[reply(400, { error: { code: 'bad', message: 'OData text' } }), /OData text.*code bad/],
		[reply(400, { error: 'invalid', error_description: 'Two\r\nlines' }), /Two lines/],
		[reply(502, '<html>Proxy</html>', {}, 'Bad Gateway'), /failed: Bad Gateway\. Try again/],
		[reply(302, '', { location: 'https://elsewhere.example' }), /Redirects are not followed/],
		[reply(200, '<html>Sign in</html>'), /cannot be read/],
		[reply(200, `{"a":${'['.repeat(5000)}${']'.repeat(5000)}}`), /nested too deeply/],
	])('each shape gives cause, cure and correlation id (%#)', async (answer, words) => {
		const { problem } = await outcome([answer]);
		expect(problem.summary).toMatch(words);
		expect(problem.summary).toMatch(/correlation ID [\w-]{36}/);
	});

	test('secrets that the service echoes are left out', async () => {
		const description =
			'Bad URL https://tool.example/hook?code=hush with Bearer abcdefghijklmnopqrstuv';
		const { problem } = await outcome([reply(400, { description })]);
		expect(problem.message).toBe(
			'Partner Center refused the request: Bad URL https://tool.example/hook with …',
		);
	});

	test.each([
		[7000215, /secret is wrong/],
		[7000222, /secret has expired/],
		[50076, /multi-factor/],
		[65001, /no consent/],
		[700082, /90 days/],
		[53003, /Conditional Access/],
		[12345, /Look up the code/],
	])('AADSTS%i has its own words', (code, words) => {
		expect(explainSignIn(`AADSTS${code}: text`).summary).toMatch(words);
	});
});

describe('paging', () => {
	const page = (id, more) => reply(200, { items: id ? [{ id }] : [], ...more });
	const next = (uri, headers = []) => ({ links: { next: { uri, headers } } });

	test.each([
		'/customers?p=2',
		'customers?p=2',
		'/v1/customers?p=2',
		'https://api.example/v1/customers?p=2',
		'https://evil.example/v1/customers?p=2',
		'//evil.example/customers?p=2',
	])('the link %s is followed on our own host', async (uri) => {
		const { value, sent } = await outcome([page(1, next(uri)), page(2)], list);
		expect(value).toEqual([{ id: 1 }, { id: 2 }]);
		expect(sent[1].url).toBe('https://api.example/v1/customers?p=2');
	});

	test("a link's headers are sent, except those that change who calls whom", async () => {
		const headers = ['MS-ContinuationToken', 'Host', 'authorization'].map((key) => ({
			key,
			value: 'x',
		}));
		const { sent } = await outcome([page(1, next('/customers', headers)), page(2)], list);
		expect(Object.keys(sent[1].headers).filter((name) => sent[1].headers[name] === 'x')).toEqual([
			'MS-ContinuationToken',
		]);
	});

	test('a bare continuation token is followed, through an empty page', async () => {
		const { value, sent } = await outcome([page(0, { continuationToken: 't' }), page(2)], list);
		expect(value).toEqual([{ id: 2 }]);
		expect(sent[1]).toMatchObject({
			url: 'https://api.example/v1/customers?size=2&seekOperation=Next',
			headers: { 'MS-ContinuationToken': 't' },
		});
	});

	test('a reply that is no collection is an error, not an empty list', async () => {
		expect((await outcome([reply(200, { notice: 'maintenance' })], list)).ok).toBe(false);
	});
});

describe('reading the registration', () => {
	test.each([[reply(404)], [reply(200, '\ufeff')], [reply(204)], [reply(200, 'null')]])(
		'nothing is registered (%#)',
		async (answer) => {
			expect(await outcome([answer], fetchRegistration)).toMatchObject({
				ok: true,
				value: undefined,
			});
		},
	);

	test.each([
		[reply(500)],
		[reply(403)],
		[BROKEN],
		[reply(200, '<html>')],
		[reply(200, { other: 1 })],
	])('a failure is not "nothing" (%#)', async (answer) => {
		expect((await outcome([answer], fetchRegistration)).ok).toBe(false);
	});
});

describe('clouds', () => {
	const custom = (apiUrl) =>
		resolveEndpoint(PARTNER_CENTER, { cloud: 'custom', loginUrl: 'https://login.example', apiUrl });

	test('a custom URL may be pasted with spaces and a slash', () => {
		expect(custom(' http://localhost:81/ ').value.baseUrl).toBe('http://localhost:81');
	});

	test.each([
		'http://api.example',
		'http://127.0.0.1.example',
		'https://user@api.example',
		'api.example',
	])('%s is refused', (url) => {
		expect(custom(url).problem.message).toContain("'API URL' is not a plain https address");
	});

	test('an API that a cloud lacks is named', () => {
		expect(resolveEndpoint(REFERRALS, { cloud: 'china' }).problem.message).toContain('not offered');
	});
});
