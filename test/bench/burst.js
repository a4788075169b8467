const { burst, publishForBurst } = require('../support/burst');
const { inParallel } = require('../support/wait');
const { table, target, withN8n, withTenant } = require('./harness');

const calmly = (bodies, deliver) => inParallel(bodies, 4, deliver);

module.exports = () =>
	withN8n({}, (n8n) =>
		withTenant(n8n, {}, async (tenant) => {
			const workflows = await publishForBurst(tenant);
			await burst(tenant, workflows, 20, calmly);
			const calm = await burst(tenant, workflows, 100, calmly);
			const atOnce = await burst(tenant, workflows, 200);
			const tenfold = await burst(tenant, workflows, 2000);
			table('Events for three workflows', [
				{ sent: 'four at a time', ...calm },
				{ sent: 'at once', ...atOnce },
				{ sent: 'at once', ...tenfold },
			]);
			target('time an event, burst over calm', atOnce['ms an event'] / calm['ms an event'], {
				atMost: 1.2,
			});
			target('executions lost or repeated in the burst', atOnce.lost + atOnce.repeated, {
				atMost: 0,
			});
		}),
	);
