const assert = require('node:assert');
const { csvOf, currentRows } = require('../simulator/priceSheet');
const { zipOf } = require('../simulator/zip');
const {
	median,
	sized,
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
	async function secondsFor(count, parameters) {
		const [wanted, input] = [rows.slice(0, count), subscriptions.slice(0, count)];
		simulator.referrals.requests = [];
		const { seconds, output } = await tenant.run(
			'price.get',
			{ market: 'US', ...parameters },
			{ input },
		);
		assert.deepEqual(
			output.map(({ unitPrice }) => unitPrice),
			wanted.map(({ UnitPrice }) => Number(UnitPrice)),
		);
		assert.equal(simulator.referrals.requests.length, 1);
		return seconds;
	}
	const fromInput = { productFromInput: true };
	const cases = [
		['from the input', 1, fromInput],
		['from the input', sized(1000, 10), fromInput],
		['three expressions', sized(1000, 10), Object.fromEntries(fields)],
	].map(([product, count, parameters]) => ({ product, count, parameters, times: [] }));
	for (let round = 0; round < sized(6, 2); round++)
		for (const { count, parameters, times } of cases)
			times.push(await secondsFor(count, parameters));
	// The first round is the warm-up.
	const results = cases.map(({ product, count, times }) => ({
		product,
		count,
		seconds: median(times.slice(1)),
	}));
	table(`Subscriptions priced from ${rows.length} rows, with one download`, results);
	target('time, 1,000 subscriptions over one', results[1].seconds / results[0].seconds, {
		atMost: 2,
	});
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
		const rows = [
			await searchIn(sized(4.2, 0.1), isZipped),
			await searchIn(sized(42, 0.2), isZipped),
		];
		table('A search in a price list', rows);
		target('peak memory, 42 MB over a tenth', rows[1].peakMb / rows[0].peakMb, { atMost: 1.2 });
	}
};
