const assert = require('node:assert');
const { sized, table, target, withMemory, withProbedN8n, withTenant } = require('./harness');

function sweepOf(n8n, probe, customerCount) {
	return withTenant(n8n, { customerCount, pageSize: 100 }, (tenant) =>
		withMemory(probe, async () => {
			tenant.simulator.api.latency = () => 200;
			const { seconds, output } = await tenant.run('usageRecord.getBySubscription', {
				scope: 'allCustomers',
				returnAll: true,
			});
			const expected = tenant.simulator.data.customers.filter((one) => one.usage && one.isRelated);
			assert.equal(
				new Set(output.flatMap(({ resourceId }) => resourceId ?? [])).size,
				expected.length,
			);
			return { customers: customerCount, seconds };
		}),
	);
}

module.exports = () =>
	withProbedN8n({}, async (n8n, probe) => {
		// The first run also loads code.
		await sweepOf(n8n, probe, sized(50, 12));
		const [small, large] = [
			await sweepOf(n8n, probe, sized(500, 12)),
			await sweepOf(n8n, probe, sized(5000, 20)),
		];
		table('A sweep at 200 ms a call, without a limit', [small, large]);
		target('time, 5,000 over 500', large.seconds / small.seconds, { atMost: 12 });
		target('peak memory, 5,000 over 500', large.peakMb / small.peakMb, { atMost: 12 });
		target('memory growth, 5,000 over 500', large.growthMb / small.growthMb, { atMost: 12 });
	});
