const { CATCH_UP } = require('../support/checks');
const { until } = require('../support/wait');
const { useTenant } = require('./useTenant');

// One check, which comes within a minute. `npm run test:checks` has the scenarios that need several.
let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

test('a check recovers a lost invoice, and reports that another system holds the registration', async () => {
	const workflow = await tenant.publish(['invoice-ready'], CATCH_UP);
	const onError = await n8n.chooseErrorWorkflow(workflow);
	const invoiceId = simulator.issueInvoice();
	simulator.registration = { webhookUrl: 'https://tool.example/', webhookEvents: ['test-created'] };
	await until('the report', async () => (await n8n.executionIds(onError)).length > 0, {
		timeout: 150_000,
		interval: 1000,
	});
	const message = expect.stringMatching(/may be missing events.*tool\.example.*Share/);
	expect(await n8n.events(onError, 1)).toMatchObject([{ execution: { error: { message } } }]);
	expect(await n8n.events(workflow, 1)).toMatchObject([{ invoiceId, source: 'catchUp' }]);
});
