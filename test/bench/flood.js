const { flood } = require('../support/flood');
const { WITHOUT_ISOLATES, table, target, withProbedN8n, withTenant } = require('./harness');

module.exports = () =>
	withProbedN8n(WITHOUT_ISOLATES, (n8n, probe) =>
		withTenant(n8n, {}, async (tenant) => {
			const workflow = await tenant.publish(['test-created']);
			// The warm-up spends the first minute's downloads, so its downloads and time count too.
			const started = Date.now();
			await flood(tenant, workflow, 1000);
			const before = await probe('reset');
			const outcome = await flood(tenant, workflow, 10_000);
			const minutes = (Date.now() - started) / 60_000;
			const after = await probe('reset');
			table('10,000 forged deliveries', [
				{ ...outcome, minutes, mbBefore: before.allocated, mbAfter: after.allocated },
			]);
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
