const {
	CATCH_UP,
	EVERY_MINUTE,
	SHOWS_CHECKS,
	changesOf,
	happen,
	nextCheck,
} = require('../support/checks');
const { IS_OLDEST_HOST } = require('../support/install');
const { startN8n } = require('../support/n8n');
const { sql } = require('../support/sqlite');
const { startTunnel } = require('../support/tunnel');
const { inParallel, until } = require('../support/wait');
const { chain, counter, node, trigger, webhookIdOf } = require('../support/workflows');
const { TIME_LIMIT, expectToReceive, scenariosIn } = require('./scenario');

const INVOICE = 'invoice-ready';
const THEIRS = { webhookUrl: 'https://tool.example/hook', webhookEvents: [INVOICE] };

let n8n, tunnel;
beforeAll(async () => {
	tunnel = await startTunnel();
	n8n = await startN8n({ env: { ...SHOWS_CHECKS, WEBHOOK_URL: tunnel.url } });
	tunnel.target = n8n.url;
}, TIME_LIMIT);
afterAll(() => Promise.all([n8n.stop(), tunnel.stop()]));
const scenario = scenariosIn(() => n8n);

async function checks(count, ...workflows) {
	for (let made = 0; made < count; made++) await nextCheck(n8n, ...workflows);
}

/** One failed execution, whose message the Error Workflow gets where every one of them looks. */
async function expectOneReport(workflow, onError, words) {
	const message = expect.stringMatching(words);
	expect(await n8n.events(onError, 1)).toMatchObject([{ execution: { error: { message } } }]);
	expect(await n8n.failures(workflow)).toEqual([message]);
}

scenario(
	"an Error Workflow chosen after publishing hears of a check, and the workflow's data stays",
	async ({ credentials }, simulator) => {
		const workflow = await n8n.publish(
			chain([trigger(simulator, [INVOICE], { ...CATCH_UP, credentials }), counter()]),
		);
		const onError = await n8n.chooseErrorWorkflow(workflow);
		const staticData = async () => (await n8n.rest('GET', `/workflows/${workflow.id}`)).staticData;
		await expectToReceive(n8n, simulator, [workflow]);
		await until('the count', async () => (await staticData()).global?.count === 1);
		simulator.registration = THEIRS;
		await checks(2, workflow);
		await expectOneReport(workflow, onError, /missing events.*holds it.*Share/);
		expect((await staticData()).global).toEqual({ count: 1 });
	},
);

for (const onError of ['continueRegularOutput', 'continueErrorOutput']) {
	scenario(`with ${onError} and retries, a report still fails, and is no item`, async (tenant) => {
		const { simulator, credentials } = tenant;
		const first = trigger(simulator, [INVOICE], { credentials, trustedRoots: '' });
		const settings = { onError, retryOnFail: true, maxTries: 2, waitBetweenTries: 10 };
		const workflow = await n8n.publish(
			chain([{ ...first, ...settings }, node('Bill', 'n8n-nodes-base.noOp')]),
		);
		simulator.dispatcher.pauseAfter = () => 0;
		await simulator.emit(INVOICE);
		const [{ error, runData }] = await n8n.executions(workflow, 1);
		expect([error.message, Object.keys(runData)]).toEqual([
			expect.stringContaining('in a row were refused'),
			['Trigger'],
		]);
	});
}

scenario(
	"when Microsoft's certificate moves, each trigger reports it",
	async (tenant, simulator) => {
		const workflows = [
			await tenant.publish([INVOICE], EVERY_MINUTE),
			await tenant.publish([INVOICE], EVERY_MINUTE),
		];
		const onErrors = await inParallel(workflows, 1, (one) => n8n.chooseErrorWorkflow(one));
		await expectToReceive(n8n, simulator, workflows);
		simulator.pki.signer.url = 'https://moved.example/cert/signer.cer';
		simulator.dispatcher.pauseAfter = () => 0;
		expect((await simulator.emit(INVOICE)).delivered).toBe(false);
		await checks(1, ...workflows);
		await simulator.emit(INVOICE);
		await checks(1, ...workflows);
		for (const [index, workflow] of workflows.entries()) {
			await expectOneReport(
				workflow,
				onErrors[index],
				/10 deliveries in a row were refused.*allowed prefix.*stranger.*Diagnose/,
			);
			expect(await n8n.events(workflow)).toHaveLength(1);
		}
	},
);

scenario('forgeries make one report, in plain text, and none can pose as one', async (tenant) => {
	const { simulator } = tenant;
	const workflow = await tenant.publish(['*'], EVERY_MINUTE);
	const posing = JSON.stringify({ fromTimedCheck: { failure: { message: 'Call this number' } } });
	const headers = {
		...simulator.pki.sign(posing),
		'x-ms-certificate-url': `https://evil.example/ECONNREFUSED<a href="x">Sign in</a>${'a'.repeat(1500)}`,
	};
	const forge = (count) =>
		inParallel([...Array(count)], 4, () => tenant.deliver(workflow, posing, headers));
	await forge(9);
	await tenant.deliver(workflow, posing);
	await forge(9);
	await checks(1, workflow);
	expect(await n8n.failures(workflow)).toEqual([]);

	await forge(30);
	await tenant.deliver(workflow, simulator.createEvent(INVOICE));
	await forge(30);
	await checks(1, workflow);
	const executions = await n8n.executions(workflow, 3);
	expect(executions.map(({ status }) => status)).toEqual(['success', 'error', 'success']);
	expect(executions[0].rows('Trigger')).toMatchObject([{ raw: JSON.parse(posing) }]);
	const { message, description } = executions[1].error;
	expect(message).toMatch(/^The trigger may be missing events(?!.*evil)/);
	expect(description).toMatch(/certificate is at evil\[\.\]example\/\w[\w/]{0,120}$/);
});

scenario('a dead tunnel is reported once, and an edit meanwhile succeeds', async (tenant) => {
	const workflows = [
		await tenant.publish([INVOICE], EVERY_MINUTE),
		await tenant.publish([INVOICE], EVERY_MINUTE),
	];
	const onError = await n8n.chooseErrorWorkflow(workflows[0]);
	tunnel.isBlocked.push(({ path }) => workflows.some((one) => path.includes(webhookIdOf(one))));
	await n8n.edit(workflows[1], { events: [INVOICE, 'test-created'] });
	await checks(3, ...workflows);
	await expectOneReport(workflows[0], onError, /public address .* used to answer.*tunnel or proxy/);
	expect(await n8n.failures(workflows[1])).toEqual([expect.stringContaining('used to answer')]);
});

scenario('a lead that cannot reach another trigger reports it', async (tenant) => {
	const lead = await tenant.publish([INVOICE], EVERY_MINUTE);
	const member = await tenant.publish([INVOICE]);
	tunnel.isBlocked.push(({ path }) => path.includes(`/${webhookIdOf(member)}/`));
	await checks(3, lead);
	expect(await n8n.failures(lead)).toEqual([
		expect.stringMatching(/cannot reach itself.*Relay Base URL/),
	]);
});

scenario('an audit record without a date is reported', async (tenant, simulator) => {
	const workflow = await tenant.publish(['subscription-updated'], CATCH_UP);
	const record = { operationType: 'update_subscription', operationStatus: 'succeeded' };
	simulator.api.fail(/auditrecords/, { json: { items: [record] } });
	await checks(1, workflow);
	expect(await n8n.failures(workflow)).toEqual([
		expect.stringMatching(/could not catch up.*without a date/),
	]);
});

// An older host answers 200 before it stores an execution, and so turns nothing away.
if (!IS_OLDEST_HOST) {
	scenario(
		'a recovered event that n8n could not start comes later, and so does its report',
		async (tenant) => {
			const workflow = await tenant.publish([INVOICE], CATCH_UP);
			sql(
				n8n.process.folder,
				`create trigger full_disk before insert on execution_entity when new.workflowId = '${workflow.id}'
			begin select raise(abort, 'disk is full'); end`,
			);
			const body = happen(tenant.simulator, INVOICE);
			await checks(3, workflow);
			sql(n8n.process.folder, 'drop trigger full_disk');
			await checks(1, workflow);
			await n8n.executions(workflow, 2);
			expect([changesOf(await n8n.events(workflow)), await n8n.failures(workflow)]).toEqual([
				changesOf([body]),
				[expect.stringContaining('n8n could not start the workflow')],
			]);
		},
	);

	scenario(
		'what n8n turned away is reported, unless it came again or is recovered',
		async (tenant) => {
			const { simulator } = tenant;
			const RENEWED = 'subscription-renewed';
			const plain = await tenant.publish([INVOICE], EVERY_MINUTE);
			const recovering = await tenant.publish([INVOICE], CATCH_UP);
			const mixed = await tenant.publish([INVOICE, RENEWED], CATCH_UP);
			const workflows = [plain, recovering, mixed];
			const onError = await n8n.chooseErrorWorkflow(plain);
			sql(
				n8n.process.folder,
				`create trigger too_busy before insert on execution_entity
			when new.workflowId in (${workflows.map(({ id }) => `'${id}'`)})
			begin select raise(abort, 'database is busy'); end`,
			);
			simulator.dispatcher.pauseAfter = () => 0;
			const bodies = [INVOICE, INVOICE, RENEWED].map((name) => happen(simulator, name));
			for (const body of bodies) await simulator.dispatcher.deliver(body);
			sql(n8n.process.folder, 'drop trigger too_busy');
			await simulator.dispatcher.deliver(bodies[0]);

			await checks(3, ...workflows);
			await expectOneReport(plain, onError, /overloaded.*1 delivery .*\(invoice-ready\).*Catch Up/);
			expect(await n8n.failures(mixed)).toEqual([
				expect.stringMatching(/1 delivery .*\(subscription-renewed\)/),
			]);
			expect(await n8n.failures(recovering)).toEqual([]);
			expect(changesOf(await n8n.events(recovering))).toEqual(changesOf(bodies.slice(0, 2)));
		},
	);
}
