const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { CATCH_UP, SHOWS_CHECKS, changesOf, happen, nextCheck } = require('../support/checks');
const { startN8n } = require('../support/n8n');
const { installPackages } = require('../support/n8nProcess');
const { sql } = require('../support/sqlite');
const { STORED_DATA_ENV } = require('../support/storedData');
const { TARBALL, packCommit } = require('../support/tarball');
const { Tenant } = require('../support/tenant');
const { until } = require('../support/wait');
const { TIME_LIMIT } = require('./scenario');

const LAST_RELEASE = '0affbd5';
const API_OF_THIRD_RELEASE = 'http://127.0.0.1:46733';
const EVENTS = ['invoice-ready', 'subscription-updated'];
const THEIRS = { webhookUrl: 'https://tool.example/', webhookEvents: EVENTS };
const FIXTURES = path.join(__dirname, '../fixtures');
const STORED = fs
	.readdirSync(FIXTURES)
	.map((release) => [release, path.join(FIXTURES, release, 'stored.json')])
	.filter(([, file]) => fs.existsSync(file));

const happenAll = (simulator) => EVENTS.map((name) => happen(simulator, name));

// One n8n's life: it is upgraded once, and the tests look at what came of it.
describe('after an upgrade in place', () => {
	let n8n, live, replacing;
	const restored = {};
	const tenants = [];

	async function connect() {
		tenants.push(await Tenant.connect(n8n));
		return tenants.at(-1);
	}

	/** A tenant's mark includes its API's address, and each simulator has another port. */
	function movedTo({ api, entra }, saved) {
		const markAt = (url) =>
			createHash('sha256')
				.update(`custom ${url} ${entra.tenantId}`)
				.digest('base64url')
				.slice(0, 8);
		return saved.replaceAll(
			markAt(JSON.parse(saved).apiUrl ?? API_OF_THIRD_RELEASE),
			markAt(api.url),
		);
	}

	async function publishFixture(file) {
		const { simulator, credentials } = await connect();
		const fixture = JSON.parse(movedTo(simulator, fs.readFileSync(file, 'utf8')));
		Object.assign(simulator.data, fixture.tenant);
		simulator.nextInvoiceNumber = 1000;
		const [node] = fixture.workflow.nodes;
		Object.assign(node, { credentials });
		Object.assign(node.parameters.options, simulator.trust);
		await n8n.publish(await n8n.create(fixture.workflow));
		return { ...fixture, simulator };
	}

	function putBackStoredData({ workflow, staticData, repeatKeys: { context, value } }) {
		const { folder } = n8n.process;
		const text = JSON.stringify(staticData);
		sql(folder, `update workflow_entity set staticData = '${text}' where id = '${workflow.id}'`);
		sql(
			folder,
			`replace into processed_data (workflowId, context, value) values ('${workflow.id}', '${context}', '${value}')`,
		);
	}

	beforeAll(async () => {
		const env = { ...SHOWS_CHECKS, ...STORED_DATA_ENV };
		n8n = await startN8n({ packages: [packCommit(LAST_RELEASE)], env });
		const tenant = await connect();
		const { simulator } = tenant;
		happenAll(simulator);
		const workflow = await tenant.publish(EVENTS, CATCH_UP);
		const before = [...happenAll(simulator), ...happenAll(simulator)];
		for (const body of before.slice(2)) await simulator.dispatcher.deliver(body);
		await until('the recovered events', async () => (await n8n.events(workflow)).length === 4, {
			timeout: 150_000,
		});
		for (const [release, file] of STORED) restored[release] = await publishFixture(file);

		replacing = await connect();
		const options = { ...CATCH_UP, ifRegisteredElsewhere: 'replace' };
		replacing.workflow = await replacing.publish(EVENTS, options);

		await n8n.process.stop();
		replacing.simulator.registration = THEIRS;
		// Publishing from the command line stores nothing.
		const { id } = replacing.workflow;
		sql(n8n.process.folder, `update workflow_entity set staticData = null where id = '${id}'`);
		live = { simulator, workflow, before, during: happenAll(simulator) };
		for (const one of Object.values(restored)) {
			putBackStoredData(one);
			one.during = happenAll(one.simulator);
		}
		installPackages(n8n.process.folder, [TARBALL]);
		await n8n.process.start();
		await nextCheck(
			n8n,
			workflow,
			replacing.workflow,
			...Object.values(restored).map((one) => one.workflow),
		);
	}, TIME_LIMIT);

	afterAll(() => Promise.all([n8n.stop(), ...tenants.map(({ simulator }) => simulator.stop())]));

	async function changesAfterLateWebhooks({ simulator, workflow }, bodies) {
		const earlier = (await n8n.executionIds(workflow)).length;
		for (const body of bodies)
			expect((await simulator.dispatcher.deliver(body)).delivered).toBe(true);
		await n8n.executions(workflow, earlier + bodies.length);
		expect(await n8n.failures(workflow)).toEqual([]);
		return changesOf(await n8n.events(workflow));
	}

	test('a workflow that it published gets what happened during the upgrade, and nothing older', async () => {
		const all = [...live.before, ...live.during];
		expect(changesOf(await n8n.events(live.workflow))).toEqual(changesOf(all));
		expect(await changesAfterLateWebhooks(live, all)).toEqual(changesOf(all));
	});

	test.each(STORED)(
		'the checkpoint and the repeat keys that %s stored are read',
		async (release) => {
			const fixture = restored[release];
			expect(await changesAfterLateWebhooks(fixture, fixture.bodies)).toEqual(
				changesOf(fixture.during),
			);
		},
	);

	test('a restart without stored data replaces nothing, and says how to', async () => {
		expect(replacing.simulator.registration).toBe(THEIRS);
		expect(await n8n.failures(replacing.workflow)).toEqual([
			expect.stringMatching(
				/tool\.example.* holds it.*Replace acts only when you unpublish and publish/,
			),
		]);
	});
});
