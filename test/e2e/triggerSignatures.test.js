const { eventIdOf } = require('../simulator/dispatcher');
const { flood } = require('../support/flood');
const { FORGERIES, forge } = require('../support/forgeries');
const { until } = require('../support/wait');
const { webhookIdOf } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

let receivers = 0;

/** Each has a trust setting, and so a cache and a download budget, of its own. */
function publishReceiver(options) {
	const certificateUrlPrefixes = `${simulator.trust.certificateUrlPrefixes}\nhttps://unused.example/${++receivers}/`;
	return tenant.publish(['*'], { manageRegistration: false, certificateUrlPrefixes, ...options });
}

/** Shows that what was refused started nothing, and that the trigger takes what is genuine. */
async function expectOnlyGenuineToStart(workflow) {
	const body = simulator.createEvent('test-created');
	expect((await tenant.deliver(workflow, body)).status).toBe(200);
	expect(await n8n.events(workflow, 1)).toMatchObject([{ eventId: eventIdOf(body) }]);
	expect(
		simulator.certificates.requests.filter(
			({ path, headers }) => !/^\/(cert|pki)\//.test(path) || headers.authorization,
		),
	).toEqual([]);
}

function deliverWithCertificate(workflow, path) {
	const body = simulator.createEvent('test-created');
	return tenant.deliver(workflow, body, {
		...simulator.pki.sign(body),
		'x-ms-certificate-url': simulator.certificates.url + path,
	});
}

test.each(FORGERIES)('nothing starts when %s', async (_, status, reason, how) => {
	const workflow = await publishReceiver();
	const { body, headers } = forge(simulator.pki, simulator.createEvent('test-created'), how);
	expect(await tenant.deliver(workflow, body, headers)).toEqual({
		status,
		text: expect.stringMatching(reason),
	});
	await expectOnlyGenuineToStart(workflow);
});

test("one workflow's trusted root does not vouch in another", async () => {
	const trusting = await tenant.publish(['*'], { manageRegistration: false });
	const strict = await tenant.publish(['*'], { manageRegistration: false, trustedRoots: '' });
	await expectOnlyGenuineToStart(trusting);
	expect((await tenant.deliver(strict, simulator.createEvent('test-created'))).status).toBe(401);
});

test('a certificate that redirects, never ends or drips is refused', async () => {
	const workflow = await publishReceiver();
	const stream = (chunk) => (response) => {
		const timer = setInterval(() => response.write(chunk), 10);
		response.on('close', () => clearInterval(timer));
	};
	simulator.certificates.fail(/moved/, {
		status: 302,
		headers: { location: `${simulator.certificates.url}/outside/signer.cer` },
	});
	simulator.certificates.fail(/endless/, stream(Buffer.alloc(20_000)));
	simulator.certificates.fail(/drips/, stream('x'));
	expect(
		await Promise.all(
			['moved', 'endless', 'drips'].map((name) =>
				deliverWithCertificate(workflow, `/cert/${name}.cer`),
			),
		),
	).toEqual([
		{ status: 401, text: expect.stringContaining('HTTP 302') },
		{ status: 401, text: expect.stringContaining('over 64 kB') },
		{ status: 503, text: expect.stringContaining('timed out') },
	]);
	await expectOnlyGenuineToStart(workflow);
});

test('a deeply nested body is refused, signed or not', async () => {
	const workflow = await publishReceiver();
	const body = `{"EventName":"test-created","a":${'['.repeat(100_000)}${']'.repeat(100_000)}}`;
	expect(await tenant.deliver(workflow, body)).toEqual({
		status: 400,
		text: expect.stringContaining('nested too deeply'),
	});
	expect(
		(await tenant.deliver(workflow, body, { 'content-type': 'application/json' })).status,
	).toBe(401);
	await expectOnlyGenuineToStart(workflow);
});

test('a certificate host that is down answers 503, and the retry passes', async () => {
	const workflow = await publishReceiver();
	simulator.certificates.fail(/pki/, { status: 500 }, 1);
	expect((await tenant.deliver(workflow, simulator.createEvent('test-created'))).status).toBe(503);
	const retried = simulator.createEvent('test-created');
	await until(
		'the retry to pass',
		async () => (await tenant.deliver(workflow, retried)).status === 200,
		{
			interval: 1000,
		},
	);
	expect(await n8n.events(workflow, 1)).toHaveLength(1);
});

test('a certificate that is renewed at the same URL is picked up', async () => {
	const workflow = await publishReceiver();
	await expectOnlyGenuineToStart(workflow);
	simulator.pki.renew();
	expect((await tenant.deliver(workflow, simulator.createEvent('test-created'))).status).toBe(200);
	expect(await n8n.events(workflow, 2)).toHaveLength(2);
	expect(simulator.certificates.seen(/\/cert\//)).toHaveLength(2);
});

test('a flood of invented certificate URLs causes ten downloads, and genuine deliveries keep passing', async () => {
	const workflow = await publishReceiver();
	expect(await flood(tenant, workflow, 150)).toEqual({
		forgedAccepted: 0,
		genuineSent: 3,
		genuineRefused: 0,
		downloads: 10,
	});
	expect(await n8n.events(workflow, 3)).toHaveLength(3);
	expect(await n8n.failures(workflow)).toEqual([expect.stringContaining('in a row were refused')]);
});

test('a refusal is logged with its reason and certificate URL, once a minute', async () => {
	const workflow = await publishReceiver({ trustedRoots: '' });
	for (let count = 0; count < 5; count++)
		await tenant.deliver(workflow, simulator.createEvent('test-created'));
	const lines = n8n
		.log()
		.split('\n')
		.filter((line) => line.includes(`${webhookIdOf(workflow)} refused`));
	expect(lines).toEqual([
		expect.stringContaining(
			`does not lead to a trusted root. Certificate URL: "${simulator.pki.signer.url}"`,
		),
	]);
});
