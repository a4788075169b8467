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
