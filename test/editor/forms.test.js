const path = require('node:path');
const { startSimulator } = require('../simulator');
const { FORM_LOGINS, connectAll, loadExample } = require('../support/examples');
const { approvalLinkOf, formUrlOf, request } = require('../support/forms');
const { startN8n } = require('../support/n8n');
const { OUTPUT } = require('../support/tarball');
const { launchBrowser } = require('./browser');

let n8n, simulator, browser, credentials;

beforeAll(async () => {
	[n8n, simulator, browser] = await Promise.all([
		startN8n(),
		startSimulator({ isUntidy: true }),
		launchBrowser(),
	]);
	credentials = await connectAll(n8n, simulator);
});
afterAll(() => Promise.all([browser?.close(), n8n?.stop(), simulator?.stop()]));

async function open(url, role) {
	const { user: username, password } = FORM_LOGINS[role];
	const page = await browser.newPage({ httpCredentials: { username, password } });
	await page.goto(url);
	return page;
}

async function fillIn(page, values) {
	for (const [index, value] of values.entries()) {
		const field = page.locator(`#field-${index}`);
		const isList = await field.evaluate(({ tagName }) => tagName === 'SELECT');
		await (isList ? field.selectOption(value) : field.fill(value));
	}
	await page.locator('#submit-btn').click();
}

/** Gives the text of the approver's page, and of the last one, which has `title`. */
async function requestAndDecide(workflow, values, decision, title) {
	const asked = await request(n8n, workflow, async () =>
		fillIn(await open(formUrlOf(n8n, workflow), 'requester'), values),
	);
	const page = await open(approvalLinkOf(asked), 'approver');
	const shown = async (name) => {
		await page.screenshot({ path: path.join(OUTPUT, `screenshots/form-${name}.png`) });
		return await page.locator('body').innerText();
	};
	const approval = await shown('approval');
	await fillIn(page, ['Approver', decision]);
	await page.getByRole('heading', { name: title }).waitFor();
	return [approval, await shown('last-page')];
}

test('a seat is requested, and is bought only when the approver agrees', async () => {
	const workflow = await n8n.publish(loadExample('add-a-seat', simulator, credentials));
	const [{ domain, licenses }] = simulator.data.customers;
	const values = ['Requester', 'New hire', domain, licenses.offerName];

	const [approval, declined] = await requestAndDecide(
		workflow,
		values,
		'Decline',
		'No seat was added',
	);
	expect(approval).toMatch(
		/Customer: Contoso \(.*\)\nProduct: .*\nSeats: from 12 to 13\nFor: New hire\n[^]*After seven days/,
	);
	expect([declined, simulator.api.seen(/^PATCH/)]).toEqual([
		expect.stringContaining('declined'),
		[],
	]);

	const [, added] = await requestAndDecide(workflow, values, 'Approve', 'The seat was added');
	expect([added, licenses.quantity]).toEqual([expect.stringContaining('from 12 to 13 seats'), 13]);
});

test('a subscription is quoted, approved and ordered, and its workflow goes on to the end', async () => {
	const workflow = await n8n.publish(loadExample('buy-a-subscription', simulator, credentials));
	simulator.buying.provisionedAfter = 0;
	const product = 'Microsoft 365 Business Basic (CFQ7TTC0LH18:0001)';
	const values = [
		'Requester',
		simulator.data.customers[1].domain,
		product,
		'2',
		'One month',
		'Yes',
	];
	const [approval] = await requestAndDecide(
		workflow,
		values,
		'Approve',
		'The subscription was ordered',
	);
	expect([approval, simulator.data.orders.length]).toEqual([
		expect.stringMatching(/Customer: Fabrikam.*\nProduct: .*\nSeats: 2\nTotal: 12\.26 USD/),
		1,
	]);
	const [execution] = await n8n.executions(workflow, 1);
	expect(execution.rows('Send it')).toMatchObject([
		{ message: expect.stringContaining('is completed') },
	]);
});
