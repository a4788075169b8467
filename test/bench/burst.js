const { burst, publishForBurst } = require('../support/burst');
const { EVERY_MINUTE } = require('../support/checks');
const { sql } = require('../support/sqlite');
const { inParallel, until } = require('../support/wait');
const { sized, table, target, withN8n, withTenant } = require('./harness');

const OVERLOAD = sized(2000, 3);

const calmly = (bodies, deliver) => inParallel(bodies, 4, deliver);

function reportedWorkflows(n8n) {
	return sql(
		n8n.process.folder,
		`select distinct e.workflowId from execution_entity e join execution_data d on d.executionId = e.id
		where e.status = 'error' and d.data like '%n8n was overloaded%'`,
	).length;
}

/** Waits for the reports, which come once the turned-away deliveries have had time to return. */
async function withReports({ n8n }, workflows, outcome) {
	await until(
		'the reports',
		() => outcome.lost === 0 || reportedWorkflows(n8n) === workflows.length,
		{
			timeout: 420_000,
			interval: 5000,
		},
	).catch(() => {});
	const wrongAdvice = n8n.process.log.split('Relay Base URL').length - 1;
	return { workflows: workflows.length, ...outcome, reported: reportedWorkflows(n8n), wrongAdvice };
}

async function compareWithCalm(tenant, workflows) {
	await burst(tenant, workflows, sized(20, 1), calmly);
	const calm = await burst(tenant, workflows, sized(100, 2), calmly);
	const atOnce = await burst(tenant, workflows, sized(200, 2));
	table('Events for three workflows', [
		{ sent: 'four at a time', ...calm },
		{ sent: 'at once', ...atOnce },
	]);
	target('time an event, burst over calm', atOnce['ms an event'] / calm['ms an event'], {
		atMost: 1.2,
	});
	target('executions lost or repeated in the burst', atOnce.lost + atOnce.repeated, { atMost: 0 });
}

const withNewN8n = (work) => withN8n({}, (n8n) => withTenant(n8n, {}, work));

/** A lone trigger relays nothing, so all that is turned away is turned away by n8n itself. */
const overloadOne = () =>
	withNewN8n(async (tenant) => {
		const workflows = [await tenant.publish(['subscription-updated'], EVERY_MINUTE)];
		return await withReports(tenant, workflows, await burst(tenant, workflows, OVERLOAD));
	});

module.exports = async () => {
	const rows = await withNewN8n(async (tenant) => {
		const workflows = await publishForBurst(tenant, EVERY_MINUTE);
		await compareWithCalm(tenant, workflows);
		const outcome = await burst(tenant, workflows, OVERLOAD);
		return await Promise.all([withReports(tenant, workflows, outcome), overloadOne()]);
	});
	table('2,000 events at once', rows);
	for (const { workflows, lost, reported, wrongAdvice } of rows) {
		const unreported = lost > 0 ? workflows - reported : 0;
		target(`of ${workflows}, workflows with losses and no report`, unreported, { atMost: 0 });
		target('log lines that advise Relay Base URL', wrongAdvice, { atMost: 0 });
	}
};
