// The examples as people have published them from that release, on today's package.
const { execFileSync } = require('node:child_process');
const { ROLES, guid, relationship } = require('../simulator/data');
const { happen } = require('../support/checks');
const { ASSISTANT_TOKEN, connectAll, connectWorkflow } = require('../support/examples');
const { approvalLinkOf, formUrlOf, request, submit, waitingAt } = require('../support/forms');
const { ROOT } = require('../support/install');
const { mcpClient } = require('../support/mcp');
const { startN8n } = require('../support/n8n');
const { Tenant } = require('../support/tenant');

const git = (...args) => execFileSync('git', args, { cwd: ROOT, encoding: 'utf8' });
const FOLDER = '5139c57:examples';
let tenant, n8n, simulator, credentials;

beforeAll(async () => {
	n8n = await startN8n();
	tenant = await Tenant.connect(n8n, { isUntidy: true });
	({ simulator } = tenant);
	credentials = await connectAll(n8n, simulator);
});
afterAll(() => Promise.all([n8n.stop(), simulator.stop()]));

async function published(example, use) {
	const workflow = await n8n.publish(example);
	return await use(workflow).finally(() => n8n.unpublish(workflow));
}

function outputOf({ error, rows }, node) {
	expect(error).toBeUndefined();
	return rows(node);
}

const byHand =
	(node = 'Send it') =>
	async (example) =>
		outputOf(await n8n.run(example), node);
const onEvent =
	(eventName, node = 'Send it') =>
	(example) =>
		published(example, async (workflow) => {
			await simulator.dispatcher.deliver(happen(simulator, eventName));
			return outputOf((await n8n.executions(workflow, 1))[0], node);
		});
const approved = (valuesOf) => (example) =>
	published(example, async (workflow) => {
		const asked = await request(n8n, workflow, () =>
			submit(formUrlOf(n8n, workflow), 'requester', valuesOf(simulator.data.customers[5])),
		);
		await submit(approvalLinkOf(asked), 'approver', ['Approver', 'Approve']);
		return (await waitingAt(n8n, asked.id, 'Last page')).rows('Record it');
	});

const CHECKS = {
	'add-a-seat': [
		approved(({ domain, licenses }) => ['Ann', 'Bob', domain, licenses.offerName]),
		/from 12 to 13 seats/,
	],
	'assign-gdap-group': [
		(example) => {
			const { relationships, customers } = simulator.data;
			example.nodes.find(
				({ name }) => name === 'Your group',
			).parameters.assignments.assignments[0].value = guid('group');
			relationships.push(
				relationship('relationship', customers[9], 'active', 700, { roles: [ROLES.helpdesk] }),
			);
			return onEvent('granular-admin-relationship-activated')(example);
		},
		/Helpdesk Administrator/,
	],
	'assistant-tools': [
		(example) =>
			published(example, async () => {
				const client = await mcpClient(`${n8n.url}/mcp/partner-center`, {
					authorization: `Bearer ${ASSISTANT_TOKEN}`,
				});
				return (
					await client('tools/call', {
						name: 'list_subscriptions',
						arguments: { customer: 'Woodgrove Bank' },
					})
				).content;
			}),
		/Microsoft 365 Business Basic/,
	],
	'budget-exceeded': [onEvent('usagerecords-thresholdExceeded'), /Contoso.* GBP/],
	'buy-a-subscription': [
		approved(({ domain }) => [
			'Ann',
			domain,
			'Microsoft 365 Business Standard (CFQ7TTC0LDPB:0001)',
			'3',
			'One month',
			'Yes',
		]),
		/The subscription was ordered/,
	],
	'daily-spend-warning': [byHand(), /Smith, Jones.*: 19\d\d\.\d\d USD on/],
	'daily-usage-spreadsheet': [byHand('Usage of all customers'), /"totalCost":\d/],
	'invoice-to-pdf': [onEvent('invoice-ready', 'Store it'), /G\d+\.pdf/],
	'invoice-totals': [
		(example) =>
			published(example, async (workflow) => {
				await simulator.emit('invoice-ready', {
					invoiceId: simulator.issueInvoice(simulator.data.invoices[0]),
				});
				return outputOf((await n8n.executions(workflow, 1))[0], 'Bill them');
			}),
		/"customerName":"Contoso".*"subtotal":\d/,
	],
	'license-change-alert': [onEvent('subscription-updated'), /Contoso.* 5 .*12/],
	'monthly-unassigned-licenses': [byHand(), /1 of 6 .*Visio/],
	'referral-alert': [onEvent('referral-created'), /Contoso.*10000/],
	'wait-until-provisioned': [onEvent('subscription-updated'), /licenses: success/],
	'weekly-gdap-renewals': [byHand(), /Contoso.*https:/],
	'weekly-health-check': [(example) => published(example, byHand('Healthy')), /"delivered":true/],
	'weekly-renewals': [byHand(), /extended term[^]*USD/],
};

test.each(git('ls-tree', '--name-only', '--full-tree', FOLDER).trim().split('\n'))(
	'%s runs unchanged',
	async (file) => {
		const [run, result] = CHECKS[file.replace('.json', '')];
		const example = connectWorkflow(
			JSON.parse(git('show', `${FOLDER}/${file}`)),
			simulator,
			credentials,
		);
		const output = JSON.stringify(await run(example));
		expect(output).toMatch(result);
		expect(output).not.toMatch(/undefined|NaN|\[object/);
	},
);
