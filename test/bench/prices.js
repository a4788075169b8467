const assert = require('node:assert');
const { csvOf, currentRows } = require('../simulator/priceSheet');
const { zipOf } = require('../simulator/zip');
const { manual, node } = require('../support/workflows');
const {
	median,
	table,
	target,
	withMemory,
	withN8n,
	withProbedN8n,
	withTenant,
} = require('./harness');

const MEGABYTE = 1024 * 1024;
const PLANS_A_PRODUCT = 5;

const withPrices = (n8n, work) =>
	withTenant(n8n, {}, async (tenant) => {
		tenant.credentials = await n8n.connect(tenant.simulator, { host: 'referrals' });
		return await work(tenant, tenant.simulator);
	});

async function pricing(tenant, simulator) {
	const rows = currentRows('US', 873);
	simulator.priceFiles.current = zipOf(csvOf(rows));
	simulator.referrals.latency = () => 200;
	const fields = ['offerId', 'termDuration', 'billingCycle'].map((name) => [
		name,
		`={{ $json.${name} }}`,
	]);
	const subscriptions = rows.map((row) => ({
		offerId: `${row.ProductId}:${row.SkuId}`,
		termDuration: row.TermDuration,
		billingCycle: row.BillingPlan,
	}));
	async function secondsFor(count) {
		const [wanted, input] = [rows.slice(0, count), subscriptions.slice(0, count)];
		simulator.referrals.requests = [];
		const { seconds, output } = await tenant.run(
			'price.get',
			{ market: 'US', ...Object.fromEntries(fields) },
			{ input },
		);
		assert.deepEqual(
			output.map(({ unitPrice }) => unitPrice),
			wanted.map(({ UnitPrice }) => Number(UnitPrice)),
		);
		assert.equal(simulator.referrals.requests.length, 1);
		return seconds;
	}
	async function secondsForExpressionsAlone() {
		const assignments = fields.map(([name, value]) => ({ id: name, name, value, type: 'string' }));
		const editFields = node(
			'Edit Fields',
			'n8n-nodes-base.set',
			{ assignments: { assignments } },
			{ typeVersion: 3.4 },
		);
		const input = subscriptions.slice(0, 1000);
		const execution = await tenant.n8n.run(manual([editFields], { input }));
		assert.deepEqual(execution.rows('Edit Fields'), input);
		return execution.seconds;
	}
	await secondsFor(1000);
	const times = [];
	while (times.length < 5)
		times.push([await secondsFor(1), await secondsFor(1000), await secondsForExpressionsAlone()]);
	const [one, many, floor] = [0, 1, 2].map((index) => median(times.map((round) => round[index])));
	table(`Subscriptions priced from ${rows.length} rows, with one download`, [
		{ node: 'Price > Get', subscriptions: 1, seconds: one },
		{ node: 'Price > Get', subscriptions: 1000, seconds: many },
		{ node: 'Edit Fields, same expressions', subscriptions: 1000, seconds: floor },
	]);
	target('time, 1,000 subscriptions over one', many / one, { atMost: 2 });
}

function searchIn(megabytes, isZipped) {
	const bytesAFiller = csvOf(currentRows('US', 1000)).length / 1000;
	const csv = csvOf(currentRows('US', Math.round((megabytes * MEGABYTE) / bytesAFiller)));
	return withProbedN8n({}, (n8n, probe) =>
		withPrices(n8n, async (tenant, simulator) => {
			const search = () =>
				tenant.run('price.getAll', { market: 'US', returnAll: true, filters: { search: 'rooms' } });
			await search();
			simulator.priceFiles.current = isZipped ? zipOf(csv) : csv;
			return await withMemory(probe, async () => {
				const { seconds, output } = await search();
				assert.equal(output.length, PLANS_A_PRODUCT);
				return { isZipped, megabytes: csv.length / MEGABYTE, seconds };
			});
		}),
	);
}

module.exports = async () => {
	await withN8n({}, (n8n) => withPrices(n8n, pricing));
	for (const isZipped of [true, false]) {
		const rows = [await searchIn(4.2, isZipped), await searchIn(42, isZipped)];
		table('A search in a price list', rows);
		target('peak memory, 42 MB over a tenth', rows[1].peakMb / rows[0].peakMb, { atMost: 1.2 });
	}
};
