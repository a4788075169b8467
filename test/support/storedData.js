const { EVERY_MINUTE, happen } = require('./checks');
const { startN8n } = require('./n8n');
const { sql } = require('./sqlite');
const { packCommit } = require('./tarball');
const { Tenant } = require('./tenant');
const { until } = require('./wait');
const { chain, trigger } = require('./workflows');

/** The static data names its trigger by a hash of this key and the workflow's id. */
const STORED_DATA_ENV = { N8N_ENCRYPTION_KEY: 'stored-data-fixture' };
const EVENTS = ['invoice-ready', 'subscription-updated', 'subscription-renewed'];

/** What that commit's trigger stores, for a fixture. */
async function recordStoredData(commit) {
	const n8n = await startN8n({ packages: [packCommit(commit)], env: STORED_DATA_ENV });
	const { simulator, credentials } = await Tenant.connect(n8n);
	try {
		simulator.data.auditRecords.length = 0;
		const node = trigger(simulator, EVENTS, { ...EVERY_MINUTE, catchUp: true, credentials });
		const { id } = await n8n.publish(chain([node]));
		const bodies = EVENTS.map((name) => happen(simulator, name));
		for (const body of bodies) await simulator.dispatcher.deliver(body);
		bodies.push(...EVENTS.slice(0, 2).map((name) => happen(simulator, name)));
		await until('the check', async () => (await n8n.events({ id })).length === bodies.length, {
			timeout: 120_000,
		});
		await n8n.process.stop();
		const { folder } = n8n.process;
		const [{ staticData }] = sql(folder, 'select staticData from workflow_entity');
		const [repeatKeys] = sql(folder, 'select context, value from processed_data');
		const { invoices, auditRecords } = simulator.data;
		const parameters = { events: EVENTS, options: { ...EVERY_MINUTE, catchUp: true } };
		return {
			workflow: { id, ...chain([{ ...node, parameters, credentials: undefined }]) },
			staticData: JSON.parse(staticData),
			repeatKeys,
			tenant: { invoices, auditRecords },
			bodies,
			apiUrl: simulator.api.url,
		};
	} finally {
		await Promise.all([n8n.stop(), simulator.stop()]);
	}
}

module.exports = { STORED_DATA_ENV, recordStoredData };
