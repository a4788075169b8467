const assert = require('node:assert');
const { DAY } = require('../simulator/data');
const { CATCH_UP, happen } = require('../support/checks');
const { sql } = require('../support/sqlite');
const { inParallel, until } = require('../support/wait');
const { sized, table, target, withMemory, withProbedN8n, withTenant } = require('./harness');

const QUIET_DAYS = 80;

/** A busy tenant's log, of changes that the trigger has not chosen. */
function auditRecords({ customers }, count) {
	const value = (index) => JSON.stringify({ Id: index, DisplayName: 'x'.repeat(600) });
	return Array.from({ length: count }, (_, index) => ({
		id: `record-${index}`,
		customerId: customers[index % customers.length].id,
		operationType: index % 2 ? 'update_subscription' : 'update_customer_user',
		operationStatus: 'succeeded',
		operationDate: new Date(Date.now() - (QUIET_DAYS * DAY * (index + 1)) / count).toISOString(),
		resourceOldValue: value(index),
		resourceNewValue: value(index + 1),
	}));
}

/** Only an execution stores the checkpoint, so that of a quiet trigger grows old. */
function ageCheckpoint(folder, { id }) {
	const where = `where id = '${id}'`;
	const staticData = JSON.parse(
		sql(folder, `select staticData from workflow_entity ${where}`)[0].staticData,
	);
	const own = staticData['node:Trigger'];
	const then = Date.now() - QUIET_DAYS * DAY;
	own.checkpoint = JSON.stringify({
		...JSON.parse(own.checkpoint),
		since: { 'referral-created': then },
		audit: { readAt: then, seen: [] },
	});
	sql(folder, `update workflow_entity set staticData = '${JSON.stringify(staticData)}' ${where}`);
}

const restartBehind = (count) =>
	withProbedN8n({}, (n8n, probe) =>
		withTenant(n8n, {}, async (tenant) => {
			const { simulator } = tenant;
			const workflow = await tenant.publish(['referral-created'], CATCH_UP);
			await n8n.process.stop();
			ageCheckpoint(n8n.process.folder, workflow);
			simulator.auditPageSize = 500;
			simulator.data.auditRecords = auditRecords(simulator.data, count);
			happen(simulator, 'referral-created');
			// The check may come at once, and has to wait until the measuring has begun.
			simulator.api.latency = ({ path }) => (path.includes('auditrecords') ? 10_000 : 0);
			await n8n.process.start();
			return await withMemory(probe, async () => {
				simulator.api.heal();
				await until('the event', async () => (await n8n.executionIds(workflow)).length > 0, {
					timeout: 400_000,
					interval: 1000,
				});
				assert.equal((await n8n.events(workflow, 1)).length, 1);
				const pages = simulator.api.seen(/auditrecords/).length;
				assert(pages >= count / simulator.auditPageSize);
				return { records: count, pages };
			});
		}),
	);

module.exports = async () => {
	const rows = await inParallel(sized([10_000, 100_000], [600]), 1, restartBehind);
	table(`A restart after ${QUIET_DAYS} quiet days`, rows);
	target('peak memory, 100,000 records over 10,000', rows.at(-1).peakMb / rows[0].peakMb, {
		atMost: 1.2,
	});
};
