const { EVERY_MINUTE, changesOf, happen } = require('../support/checks');
const { quoteFor } = require('../support/carts');
const { readResult } = require('../support/editorApi');
const { startN8n } = require('../support/n8n');
const { N8nProcess } = require('../support/n8nProcess');
const { sortedIds } = require('../support/stream');
const { Tenant } = require('../support/tenant');
const { inParallel, until } = require('../support/wait');
const { startBalancer } = require('./balancer');
const { startPostgres, startRedis } = require('./services');

const EVENT_COUNT = 400;
const MIX = [
	'subscription-updated',
	'subscription-updated',
	'invoice-ready',
	'referral-created',
	'subscription-updated',
];
const TRIGGERS = [
	{ events: ['subscription-updated', 'referral-created'], ...EVERY_MINUTE, catchUp: true },
	{ events: ['invoice-ready'], includeDetails: true },
	{ events: ['referral-created', 'invoice-ready'] },
];

const running = [];
const webhookProcesses = [];
let postgres, redis, tenant, worker;

async function keep(starting) {
	const service = await starting;
	running.unshift(service);
	return service;
}

beforeAll(async () => {
	postgres = await keep(startPostgres());
	redis = await keep(startRedis());
	const balancer = await keep(startBalancer(webhookProcesses));
	const env = {
		...postgres.env,
		...redis.env,
		EXECUTIONS_MODE: 'queue',
		OFFLOAD_MANUAL_EXECUTIONS_TO_WORKERS: 'true',
		N8N_ENCRYPTION_KEY: 'queue-mode-test',
		WEBHOOK_URL: balancer.url,
		N8N_DISABLE_PRODUCTION_MAIN_PROCESS: 'true',
	};
	const n8n = await keep(startN8n({ env }));
	const others = ['worker', 'webhook', 'webhook'].map(
		(command) => new N8nProcess({ folder: n8n.process.folder, command, env: { ...env } }),
	);
	running.unshift(...others);
	await Promise.all(others.map((one) => one.start()));
	[worker] = others;
	webhookProcesses.push(...others.slice(1));
	tenant = await Tenant.connect(n8n);
	running.unshift(tenant.simulator);
}, 400_000);

afterAll(async () => {
	for (const service of running) await service.stop();
});

function executionsOf(workflow, column, condition = 'true') {
	return postgres.query(
		`select ${column} from execution_entity e join execution_data d on d."executionId" = e.id where e."workflowId" = '${workflow.id}' and e.status = 'success' and ${condition}`,
	);
}

test('a test in the editor that runs on a worker buys nothing', async () => {
	const [{ id: customerId, licenses }] = tenant.simulator.data.customers;
	const [{ cartId }] = await tenant.rows('cart.create', quoteFor(customerId));
	for (const [name, parameters] of [
		['subscription.changeQuantity', { subscriptionId: licenses.id, change: 'add', quantity: 1 }],
		['cart.checkout', { cartId, maxTotal: 1000 }],
	]) {
		const { id, output } = await tenant.run(name, { customerId, ...parameters });
		expect(output).toMatchObject([{ applied: false, isPreview: true }]);
		expect(worker.log).toMatch(new RegExp(`Worker started execution ${id}\\b`));
	}
	expect(tenant.simulator.api.seen(/^PATCH|checkout$/)).toEqual([]);
});

test('400 events reach three workflows through a restart, a renewal, an outage and expiring tokens', async () => {
	const { simulator } = tenant;
	simulator.dispatcher.pauseAfter = (attempt) => Math.min(500 * 2 ** attempt, 15_000);
	const workflows = [];
	for (const { events, ...options } of TRIGGERS)
		workflows.push(await tenant.publish(events, options));

	let servedBeforeRestart;
	const FAULTS = {
		60: async () => {
			await webhookProcesses[0].restart();
			servedBeforeRestart = webhookProcesses[0].served;
		},
		140: () => simulator.entra.expireAccessTokens(),
		200: () => simulator.pki.renew(),
		// A cached signer would hide the outage, so it comes with a second renewal.
		280: async () => {
			const heal = simulator.certificates.fail(/./, { status: 503 });
			simulator.pki.renew();
			await until('a delivery to meet it', () =>
				simulator.certificates.requests.some(({ status }) => status === 503),
			);
			heal();
		},
		340: () => simulator.entra.expireAccessTokens(),
	};
	const faults = [];
	// These happen, and no delivery ever brings them.
	const dropped = [];
	const names = Array.from({ length: EVENT_COUNT }, (_, index) => MIX[index % MIX.length]);
	const sent = await inParallel(names, 8, async (name, index) => {
		faults.push(FAULTS[index]?.());
		if (index % 20 === 10) dropped.push(happen(simulator, 'subscription-updated'));
		// However long the restart takes, some events must meet the restarted process.
		if (index >= EVENT_COUNT - 40) await Promise.all(faults);
		return await simulator.emit(name);
	});
	const itemsOf = (workflow) =>
		executionsOf(workflow, 'd.data').flatMap((data) => readResult(data).rows('Trigger'));
	const wanted = sent.filter(({ eventName }) => TRIGGERS[0].events.includes(eventName));
	await until('catching up', () => itemsOf(workflows[0]).length >= wanted.length + dropped.length, {
		timeout: 400_000,
		interval: 5000,
	});
	// The database cannot tell: a stopping process may store an execution and never queue it.
	await until('the queue to drain', () => redis.openJobs() === 0, { timeout: 300_000 });
	const unfinished = postgres.query(
		"select status from execution_entity where status not in ('success', 'error')",
	);
	const failures = postgres
		.query(
			`select d.data from execution_entity e join execution_data d on d."executionId" = e.id where e.status = 'error'`,
		)
		.map((data) => readResult(data).error.message);

	const received = workflows.map(itemsOf);
	const runs = received.flat().length;
	const caughtUp = received[0].filter(({ source }) => source === 'catchUp').length;
	const retried = sent.filter(({ attempts }) => attempts.length > 1).length;
	const detailed = executionsOf(workflows[1], 'e.id', "d.data like '%totalCharges%'").length;
	process.stdout.write(
		`Queue mode: ${sent.length} events sent, ${retried} retried, ${dropped.length} dropped, ${runs} items, ${caughtUp} caught up, ` +
			`${detailed} with details, ${unfinished.length} more stored but not run. Reports: ${JSON.stringify(failures)}\n`,
	);

	expect(sent.filter(({ delivered }) => !delivered)).toEqual([]);
	const bodiesOf = (names) =>
		sent.filter(({ eventName }) => names.includes(eventName)).map(({ body }) => body);
	expect(changesOf(received[0])).toEqual(changesOf([...bodiesOf(TRIGGERS[0].events), ...dropped]));
	for (const index of [1, 2])
		expect(sortedIds(received[index])).toEqual(sortedIds(sent, TRIGGERS[index].events));
	expect(detailed).toBe(bodiesOf(TRIGGERS[1].events).length);

	// The outage may be reported, and so may a relay whose retry went to the other process.
	const faultReport = /n8n was overloaded|in a row were refused.*cannot be fetched for now/;
	expect(failures.filter((message) => !faultReport.test(message))).toEqual([]);

	// Each fault must have been felt, or the run shows nothing about it.
	expect(webhookProcesses.map(({ served }) => served > 40)).toEqual([true, true]);
	expect(webhookProcesses[0].served).toBeGreaterThan(servedBeforeRestart);
	expect(sent.flatMap(({ attempts }) => attempts).map(({ text }) => text)).toContainEqual(
		expect.stringContaining('cannot be fetched for now'),
	);
	expect(simulator.login.seen(/^POST/).length).toBeGreaterThanOrEqual(3);
}, 900_000);

test('deliveries that webhook processes refuse are reported once, by each trigger', async () => {
	const { n8n } = tenant;
	const other = await Tenant.connect(n8n);
	const { simulator } = other;
	running.unshift(simulator);
	const workflows = [];
	while (workflows.length < 2) workflows.push(await other.publish(['invoice-ready'], EVERY_MINUTE));
	const onErrors = await inParallel(workflows, 1, (one) => n8n.chooseErrorWorkflow(one));
	simulator.pki.signer.url = 'https://moved.example/cert/signer.cer';
	simulator.dispatcher.pauseAfter = () => 0;
	for (let count = 0; count < 4; count++) await simulator.emit('invoice-ready');

	const message = expect.stringMatching(/in a row were refused.*Diagnose/);
	for (const [index, workflow] of workflows.entries()) {
		await until('the report', async () => (await n8n.executionIds(onErrors[index])).length > 0, {
			timeout: 200_000,
		});
		expect(await n8n.events(onErrors[index], 1)).toMatchObject([
			{ execution: { error: { message } } },
		]);
		expect([await n8n.failures(workflow), await n8n.events(workflow)]).toEqual([[message], []]);
	}
	// Both processes have counted ten, and the second's execution has ended without failing.
	expect(await n8n.executionIds(workflows[0])).toHaveLength(2);
}, 400_000);
