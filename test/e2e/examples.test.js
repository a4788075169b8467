const { invoiceLine } = require('../simulator/invoiceLines');
const { pdfOf } = require('../simulator/routes/invoices');
const { happen } = require('../support/checks');
const { EXAMPLES, connectAll, loadExample } = require('../support/examples');
const { approvalLinkOf, formUrlOf, request, submit, waitingAt } = require('../support/forms');
const { until } = require('../support/wait');
const { chain, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let n8n, simulator, credentials, workflow;
afterEach(() => workflow && n8n.unpublish(workflow).finally(() => (workflow = undefined)));
useTenant(async (tenant) => {
	({ n8n, simulator } = tenant);
	credentials = await connectAll(n8n, simulator);
});

const load = (name) => loadExample(name, simulator, credentials);

async function publish(example) {
	workflow = await n8n.publish(example);
}

async function onEvent(eventName, count = 1) {
	await simulator.dispatcher.deliver(happen(simulator, eventName));
	return (await n8n.executions(workflow, count)).at(-1);
}

const messagesOf = (execution) => execution.rows('Send it').map(({ message }) => message);

const CHECKS = {
	async 'licence-change-alert'(example) {
		await publish(example);
		expect(messagesOf(await onEvent('subscription-updated'))).toEqual([
			'Contoso went from 5 to 12 licences of Microsoft 365 Business Basic',
		]);
		simulator.api.fail(/auditrecords/, { json: null });
		expect(messagesOf(await onEvent('subscription-updated', 2))).toEqual([
			'Contoso changed Microsoft 365 Business Basic',
		]);
		simulator.reset();
		simulator.api.fail(/auditrecords/, { json: { resourceNewValue: '{"Quantity":12}' } });
		expect(messagesOf(await onEvent('subscription-updated', 3))).toEqual([
			'Contoso changed Microsoft 365 Business Basic',
		]);
	},

	async 'invoice-to-pdf'(example) {
		await publish(example);
		const [{ binary }] = (await onEvent('invoice-ready')).items('Store it');
		const { id } = simulator.data.invoices.at(-1);
		expect(binary.data).toMatchObject({ fileName: `${id}.pdf`, mimeType: 'application/pdf' });
		expect(await n8n.file(binary.data)).toEqual(pdfOf(id));
	},

	async 'daily-usage-spreadsheet'(example) {
		const readBack = chain([
			{ name: 'Store it' },
			node('Read', 'n8n-nodes-base.extractFromFile', { operation: 'xlsx' }),
		]);
		example.nodes.push(readBack.nodes[1]);
		Object.assign(example.connections, readBack.connections);
		const rows = (await n8n.run(example)).rows('Read');
		const listed = simulator.data.customers.filter(({ usage }) => usage);
		expect(rows).toMatchObject(
			listed.map(({ name, costs, isRelated }) => ({
				customerName: name,
				...(isRelated
					? { totalCost: costs[0] + costs[1] }
					: { error: expect.stringContaining('relationship') }),
			})),
		);
	},

	async 'budget-exceeded'(example) {
		await publish(example);
		expect(messagesOf(await onEvent('usagerecords-thresholdExceeded'))).toEqual([
			'Contoso has spent 128.83 GBP, 129% of its budget',
		]);
		simulator.api.fail(/usagerecords/, { status: 403 });
		expect(messagesOf(await onEvent('usagerecords-thresholdExceeded', 2))).toEqual([
			expect.stringContaining('the look-up failed'),
		]);
		simulator.reset();
		simulator.api.fail(/usagerecords/, { json: { items: [] } });
		expect(messagesOf(await onEvent('usagerecords-thresholdExceeded', 3))).toEqual([
			expect.stringContaining('do not show who yet'),
		]);
	},

	async 'wait-until-provisioned'(example) {
		example.nodes.find(({ name }) => name === 'Wait').parameters = { amount: 0.2, unit: 'seconds' };
		simulator.api.fail(/provisioningstatus/, { json: { status: 'pending', quantity: 5 } }, 2);
		await publish(example);
		const execution = await onEvent('subscription-updated');
		expect(execution.runData.Wait).toHaveLength(2);
		expect(messagesOf(execution)).toEqual(['Provisioning of 12 licences: success']);

		const [contoso] = simulator.data.customers;
		contoso.provisioning = undefined;
		expect(messagesOf(await onEvent('subscription-updated', 2))).toEqual([
			'Provisioning of 12 licences: success',
		]);
		contoso.provisioning = 'success';
	},

	async 'weekly-health-check'(example) {
		await publish(example);
		expect((await n8n.run(workflow)).rows('Healthy')).toMatchObject([{ delivered: true }]);

		const { pauseAfter } = simulator.dispatcher;
		simulator.dispatcher.pauseAfter = () => 0;
		simulator.registration.webhookUrl = `${simulator.certificates.url}/nobody-listens`;
		expect((await n8n.run(workflow)).error.message).toContain('could not deliver its test event');
		await until(
			'all ten attempts',
			() => simulator.certificates.seen(/nobody-listens/).length === 10,
		);
		simulator.dispatcher.pauseAfter = pauseAfter;

		simulator.resetValidationLimit();
		simulator.certificates.fail(/nobody-listens/, { status: 200 });
		expect((await n8n.run(workflow)).error.message).toContain('another system holds');
	},

	async 'invoice-totals'(example) {
		await publish(example);
		const { customers } = simulator.data;
		const lines = Array.from({ length: 60 }, (_, index) => invoiceLine(customers, index));
		const totalOf = (name) =>
			lines.reduce(
				(cents, line) => cents + (line.CustomerName === name ? Math.round(100 * line.Total) : 0),
				0,
			) / 100;
		expect((await onEvent('invoice-ready')).rows('Bill them')).toMatchObject(
			customers.map(({ id, name }) => ({
				customerId: id,
				customerName: name,
				currency: 'USD',
				total: totalOf(name),
			})),
		);

		simulator.billing.files.pop();
		const short = await onEvent('invoice-ready', 2);
		expect([short.rows('Bill them'), short.error.message]).toEqual([
			[],
			expect.stringContaining('do not add up to its total of 2076.63 USD'),
		]);
	},

	async 'add-a-seat'(example) {
		await publish(example);
		const { domain, licences } = simulator.data.customers[5];
		const ask = (product, customer = domain) =>
			request(n8n, workflow, () =>
				submit(formUrlOf(n8n, workflow), 'requester', ['Requester', 'New hire', customer, product]),
			);
		const outcomeOf = async ({ id }) => (await waitingAt(n8n, id, 'Last page')).rows('Record it');
		const decide = (asked, decision, role = 'approver') =>
			submit(approvalLinkOf(asked), role, ['Approver', decision]);

		const asked = await ask(' microsoft 365 business basic');
		expect(await decide(asked, 'Approve', 'requester')).toBe(401);
		expect(licences.quantity).toBe(12);
		await Promise.all([decide(asked, 'Approve'), decide(asked, 'Approve')]);
		expect(await outcomeOf(asked)).toMatchObject([
			{
				title: 'The seat was added',
				message: expect.stringMatching(/from 12 to 13 seats.*seven days/),
				requestedBy: 'Requester',
				decidedBy: 'Approver',
			},
		]);

		const unsure = await ask('Microsoft 365 Business Basic');
		simulator.writeQuirks = ['ignored'];
		await decide(unsure, 'Approve');
		expect(await outcomeOf(unsure)).toMatchObject([{ title: 'Check before you ask again' }]);
		for (const [refused, words] of [
			[await ask('Visio'), /exactly one/],
			[await ask('Visio', 'nobody.example'), /nobody\.example/],
		]) {
			expect(await outcomeOf(refused)).toMatchObject([
				{ title: 'No seat was added', message: expect.stringMatching(words) },
			]);
		}
		expect([licences.quantity, simulator.api.seen(/^PATCH/).length]).toEqual([13, 2]);
		licences.quantity = 12;
	},

	async 'weekly-renewals'(example) {
		const [contoso, fabrikam, northwind] = simulator.data.customers.map(({ licences }) => licences);
		const { commitmentEndDate } = contoso;
		Object.assign(fabrikam, { commitmentEndDate, autoRenewEnabled: false });
		Object.assign(northwind, { commitmentEndDate, termDuration: 'P1M' });
		const seats = `12 seats of Microsoft 365 Business Basic, until ${commitmentEndDate.slice(0, 10)}`;
		expect(messagesOf(await n8n.run(example))).toEqual([
			`Fabrikam: ${seats}, then it may enter a paid extended term`,
			`Contoso: ${seats}, then it renews`,
			expect.stringMatching(/^Tailspin Toys: could not be read/),
		]);
	},

	async 'monthly-unassigned-licences'(example) {
		expect(messagesOf(await n8n.run(example))).toEqual(
			simulator.data.customers.map(({ name, isRelated }) =>
				isRelated
					? `${name}: 3 of 12 seats of Microsoft 365 Business Basic are unassigned`
					: expect.stringContaining('could not be read'),
			),
		);
	},

	async 'referral-alert'(example) {
		await publish(example);
		expect(messagesOf(await onEvent('referral-created'))).toEqual([
			'New referral: Contoso, worth 10000 USD',
		]);
	},
};

test.each(EXAMPLES)('%s imports, explains itself and gives its result', async (name) => {
	const example = load(name);
	expect(example.nodes.map(({ type }) => type)).toContain('n8n-nodes-base.stickyNote');
	await CHECKS[name](example);
});
