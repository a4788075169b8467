// Writes test/fixtures/<version>/ from the last commit. It never overwrites a file.
const fs = require('node:fs');
const path = require('node:path');
const { version } = require('../../package.json');
const { connectAll, connectWorkflow } = require('./examples');
const { startN8n } = require('./n8n');
const { everyOperation } = require('./operations');
const { publicInterface } = require('./publicInterface');
const { recordStoredData } = require('./storedData');
const { packCommit } = require('./tarball');
const { Tenant } = require('./tenant');
const { action, manual } = require('./workflows');

// The list of operations also says what jest expects of each.
globalThis.expect = require('expect').expect;

const FIXTURES = path.join(__dirname, '../fixtures');

async function recordActions({ n8n, simulator }, credentials) {
	const operations = everyOperation(simulator);
	const nodes = operations.map(([name, parameters]) =>
		action(name, parameters, { name, executeOnce: true, typeVersion: 1.1 }),
	);
	const workflow = manual(nodes);
	const { rows } = await n8n.run(
		connectWorkflow(structuredClone(workflow), simulator, credentials),
	);
	return {
		workflow,
		fields: Object.fromEntries(operations.map(([name]) => [name, Object.keys(rows(name)[0])])),
	};
}

/** The same workflows as the release before, sharing with the same system. */
async function recordTriggers(tenant, credentials) {
	const { n8n, simulator } = tenant;
	const { workflows, sharedWith } = require(
		path.join(
			FIXTURES,
			fs
				.readdirSync(FIXTURES)
				.findLast((name) => fs.existsSync(path.join(FIXTURES, name, 'triggers.json'))),
			'triggers.json',
		),
	);
	simulator.registration = {
		webhookUrl: `${sharedWith.url}?code=saved`,
		webhookEvents: sharedWith.events,
	};
	const published = [];
	for (const workflow of structuredClone(workflows))
		published.push(await n8n.publish(connectWorkflow(workflow, simulator, credentials)));
	await simulator.emit('subscription-updated');
	const fields = [];
	for (const workflow of published) fields.push(Object.keys((await n8n.events(workflow, 1))[0]));
	const webhookUrl = simulator.registration.webhookUrl.replace(n8n.url, 'https://n8n.example');
	const { roster } = await tenant.registration();
	return {
		registration: { ...simulator.registration, webhookUrl },
		roster,
		sharedWith,
		fields,
		workflows,
	};
}

async function main() {
	const n8n = await startN8n({ packages: [packCommit('HEAD')] });
	const tenant = await Tenant.connect(n8n);
	const files = {};
	try {
		const credentials = await connectAll(n8n, tenant.simulator);
		files.interface = await publicInterface(n8n);
		files.actions = await recordActions(tenant, credentials);
		files.triggers = await recordTriggers(tenant, credentials);
	} finally {
		await Promise.all([n8n.stop(), tenant.simulator.stop()]);
	}
	files.stored = await recordStoredData('HEAD');
	fs.mkdirSync(path.join(FIXTURES, version), { recursive: true });
	for (const [name, content] of Object.entries(files)) {
		const file = path.join(FIXTURES, version, `${name}.json`);
		if (!fs.existsSync(file)) fs.writeFileSync(file, JSON.stringify(content, null, '\t'));
	}
}

void main();
