const { dayIn, guid } = require('../simulator/data');
const { action, chain, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let n8n, simulator;
useTenant((tenant) => ({ n8n, simulator } = tenant), { isUntidy: true });

test('a published workflow judges all of nine days that arrive at once, and warns of them once', async () => {
	const path = guid(`trend ${Date.now()}`);
	const credentials = await n8n.connect(simulator, { host: 'graph' });
	const workflow = await n8n.publish(
		chain([
			node('Morning', 'n8n-nodes-base.webhook', { path }, { typeVersion: 2, webhookId: path }),
			action('invoiceLine.getTrend', { currencyCode: 'USD' }, { credentials }),
		]),
	);
	const lineOf = (daysAgo) => ({
		CustomerId: simulator.data.customers[0].id,
		UsageDate: dayIn(-daysAgo),
		BillingCurrency: 'USD',
		BillingPreTaxTotal: daysAgo === 8 ? 900 : 30,
	});
	let count = 0;
	async function morningWith(days) {
		simulator.data.usageOf = (period) =>
			period === 'last' ? [] : Array.from({ length: days }, (_, index) => lineOf(20 - index));
		await fetch(`${n8n.url}/webhook/${path}`);
		return (await n8n.executions(workflow, ++count)).at(-1).rows('Action');
	}

	expect(await morningWith(11)).toMatchObject([{ hasJumped: false }]);
	expect(await morningWith(20)).toMatchObject([{ hasJumped: true, peak: 900, isOver: true }]);
	expect(await morningWith(20)).toMatchObject([{ hasJumped: false }]);
	await n8n.unpublish(workflow);
});

test('a try that fails for its second item has judged no day of the first', async () => {
	const path = guid(`retried trend ${Date.now()}`);
	const credentials = await n8n.connect(simulator, { host: 'graph' });
	const [first, second] = simulator.data.customers;
	const jsCode = `return ${JSON.stringify([{ id: first.id }, { id: second.id }])};`;
	const parameters = { currencyCode: 'USD', filters: { customerId: '={{ $json.id }}' } };
	const workflow = await n8n.publish(
		chain([
			node('Morning', 'n8n-nodes-base.webhook', { path }, { typeVersion: 2, webhookId: path }),
			node('Two', 'n8n-nodes-base.code', { jsCode }, { typeVersion: 2 }),
			action('invoiceLine.getTrend', parameters, {
				credentials,
				retryOnFail: true,
				waitBetweenTries: 0,
			}),
		]),
	);
	let [days, exports] = [11, 0];
	simulator.data.usageOf = (period) => {
		// The second morning's second item asks for the seventh export.
		simulator.billing.error =
			++exports === 7 ? { code: '5001', message: 'Out of order' } : undefined;
		return Array.from({ length: period === 'last' ? 0 : days }, (_, index) => ({
			CustomerId: first.id,
			UsageDate: dayIn(index - 20),
			BillingCurrency: 'USD',
			BillingPreTaxTotal: index === 12 ? 900 : 30,
		}));
	};
	for (const count of [1, 2]) {
		await fetch(`${n8n.url}/webhook/${path}`);
		const rows = (await n8n.executions(workflow, count)).at(-1).rows('Action');
		expect(rows).toMatchObject([{ hasJumped: count === 2 }]);
		days = 20;
	}
	expect(exports).toBe(11);
	await n8n.unpublish(workflow);
});
