const { flood } = require('../support/flood');
const { emittedEventIds, sql } = require('../support/sqlite');
const { WITHOUT_ISOLATES, sized, table, target, withProbedN8n, withTenant } = require('./harness');

module.exports = () =>
	withProbedN8n(WITHOUT_ISOLATES, (n8n, probe) =>
		withTenant(n8n, {}, async (tenant) => {
			const workflow = await tenant.publish(['test-created']);
			// The warm-up spends the first minute's downloads, so its downloads and time count too.
			const started = Date.now();
			const warmUp = await flood(tenant, workflow, sized(1000, 20));
			const before = await probe('reset');
			const outcome = await flood(tenant, workflow, sized(10_000, 40));
			const minutes = (Date.now() - started) / 60_000;
			const after = await probe('reset');
			const failed = "select id from execution_entity where status = 'error'";
			const reports = sql(n8n.process.folder, failed).length;
			const genuine = outcome.genuineSent + warmUp.genuineSent;
			const forgedItems = emittedEventIds(n8n.process.folder, workflow).length - genuine;
			const executions =
				sql(n8n.process.folder, 'select id from execution_entity').length - genuine;
			table('10,000 forged deliveries', [
				{ ...outcome, reports, minutes, mbBefore: before.allocated, mbAfter: after.allocated },
			]);
			target('executions that forgeries made', executions, { atLeast: 1, atMost: 1 });
			target('items that forgeries made', forgedItems, { atMost: 0 });
			target('downloads', outcome.downloads, { atMost: 10 * Math.ceil(minutes) });
			target(
				'forged accepted or genuine refused',
				outcome.forgedAccepted + outcome.genuineRefused,
				{ atMost: 0 },
			);
			target('memory after over before, garbage collected', after.allocated / before.allocated, {
				atMost: 1.02,
			});
		}),
	);
