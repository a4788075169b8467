const { randomUUID } = require('node:crypto');
const { startSimulator } = require('../simulator');
const { fault } = require('../simulator/routes/replies');
const { CATCH_UP, SHOWS_CHECKS, changesOf, happen, nextCheck } = require('../support/checks');
const { startN8n } = require('../support/n8n');
const { chain, node, trigger } = require('../support/workflows');
const { TIME_LIMIT, graceToEnd, scenariosIn } = require('./scenario');

// What an owner does to a published trigger.
const EVENTS = ['invoice-ready', 'subscription-updated'];
const [INVOICE] = EVENTS;

let n8n;
const productions = [];
beforeAll(async () => void (n8n = await startN8n({ env: SHOWS_CHECKS })), TIME_LIMIT);
afterAll(() => Promise.all([n8n, ...productions].map((one) => one.stop())));
const scenario = scenariosIn(() => n8n);

const happenAll = (simulator) => EVENTS.map((name) => happen(simulator, name));
const changesIn = async (workflow) => changesOf(await n8n.events(workflow));

/** Another tenant with a history. Microsoft signs for both with one certificate. */
async function startProduction(sandbox) {
	const production = await startSimulator({ tenantId: randomUUID() });
	productions.push(production);
	production.pki = sandbox.pki;
	production.nextInvoiceNumber = 9000;
	happenAll(production);
	return production;
}

scenario('a credential that is edited to production starts anew', async (tenant, sandbox) => {
	const production = await startProduction(sandbox);
	const workflow = await tenant.publish(EVENTS, CATCH_UP);
	const id = await n8n.editCredential(tenant.credentials, production.credentialFor('api'));
	await n8n.signIn(production, id);
	await nextCheck(n8n, workflow);

	for (const body of happenAll(sandbox)) await sandbox.dispatcher.deliver(body);
	const real = happenAll(production);
	expect((await production.dispatcher.deliver(real[1])).delivered).toBe(true);
	await nextCheck(n8n, workflow);
	expect([await changesIn(workflow), await n8n.failures(workflow)]).toEqual([changesOf(real), []]);
});

scenario('an edit that is refused does not move the starting point', async (tenant, simulator) => {
	const workflow = await tenant.publish(EVENTS, CATCH_UP);
	const heal = simulator.api.fail(/registration/, fault(403, 900308, 'No role.'));
	await expect(n8n.edit(workflow, { events: [...EVENTS, 'test-created'] })).rejects.toThrow(
		'No role',
	);
	const meanwhile = happenAll(simulator);
	await graceToEnd();
	heal();
	await n8n.publish(workflow);
	await nextCheck(n8n, workflow);
	expect(await changesIn(workflow)).toEqual(changesOf(meanwhile));
});

scenario(
	'Catch Up that starts in an outage names the invoices it takes for old',
	async (tenant) => {
		const { simulator } = tenant;
		const workflow = await tenant.publish([INVOICE], { ...CATCH_UP, catchUp: false });
		const heal = simulator.api.fail(/./, { status: 503 });
		await n8n.edit(workflow, { options: { ...simulator.trust, ...CATCH_UP } });
		const invoiceId = simulator.issueInvoice();
		heal();
		await nextCheck(n8n, workflow);
		expect([await n8n.events(workflow), await n8n.failures(workflow)]).toEqual([
			[],
			[expect.stringMatching(`count as old. The newest: ${invoiceId}.*by hand`)],
		]);
	},
);

scenario('a failure on one recovered invoice does not stop the next', async (tenant, simulator) => {
	const bill = node(
		'Bill',
		'n8n-nodes-base.code',
		{
			jsCode:
				"if ($input.first().json.invoiceId.endsWith('5')) throw new Error('No'); return $input.all();",
		},
		{ typeVersion: 2 },
	);
	const { credentials } = tenant;
	const workflow = await n8n.publish(
		chain([trigger(simulator, [INVOICE], { ...CATCH_UP, credentials }), bill]),
	);
	const [first, second] = [simulator.issueInvoice(), simulator.issueInvoice()];
	await nextCheck(n8n, workflow);
	await nextCheck(n8n, workflow);
	const executions = await n8n.executions(workflow);
	expect(
		executions.map(({ status, rows }) => [status, rows('Trigger'), rows('Bill')]),
	).toMatchObject([
		['error', [{ invoiceId: first }], []],
		['success', [{ invoiceId: second }], [{ invoiceId: second }]],
	]);
});
