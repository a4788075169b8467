const path = require('node:path');
const { startSimulator } = require('../simulator');
const { FORM_LOGINS, connectAll, loadExample } = require('../support/examples');
const { formUrlOf } = require('../support/forms');
const { startMailbox } = require('../support/mailbox');
const { until } = require('../support/wait');
const { startN8n } = require('../support/n8n');
const { OUTPUT } = require('../support/tarball');
const { launchBrowser } = require('./browser');

let n8n, simulator, browser, credentials, mailbox;

beforeAll(async () => {
	[n8n, simulator, browser] = await Promise.all([
		startN8n(),
		startSimulator({ isUntidy: true }),
		launchBrowser(),
	]);
	mailbox = await startMailbox();
	credentials = await connectAll(n8n, simulator, mailbox);
});
afterAll(() => Promise.all([browser?.close(), n8n?.stop(), simulator?.stop(), mailbox?.stop()]));

// n8n takes no answer from a browser that says it is headless.
const USER_AGENT = 'Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/140.0';
const REQUESTER = 'ann.lee@partner.example';

async function open(url) {
	const { user: username, password } = FORM_LOGINS.requester;
	const page = await browser.newPage({
		httpCredentials: { username, password },
		userAgent: USER_AGENT,
	});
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

/** The requester's page must stay while the approver decides. Gives both emails. */
async function approve(page, workflow) {
	const heading = page.getByRole('heading', { name: 'Request sent' });
	await heading.waitFor();
	const asked = await mailbox.next();
	await page.waitForResponse(
		async (reply) => reply.url().includes('execution-status') && (await reply.text()) === 'waiting',
	);
	await page.screenshot({ path: path.join(OUTPUT, 'screenshots/form-sent.png') });
	await open(asked.approve);
	const told = await mailbox.next();
	await until(
		'its end',
		async () => (await n8n.executions(workflow, 1)).at(-1).status === 'success',
	);
	expect(await heading.isVisible()).toBe(true);
	expect(await (await open(asked.decline)).locator('body').innerText()).toContain(
		'No action required',
	);
	return [asked.body, told.body];
}

test("a seat is requested for one of the customer's subscriptions, and bought on approval", async () => {
	const workflow = await n8n.publish(loadExample('add-a-seat', simulator, credentials));
	const [{ domain, licenses }] = simulator.data.customers;
	const page = await open(formUrlOf(n8n, workflow));
	await fillIn(page, [REQUESTER, 'bob.ray@contoso.com', domain]);
	await page.getByRole('heading', { name: 'Choose the subscription' }).waitFor();
	const entries = await page.locator('option').allInnerTexts();
	expect(entries.join()).not.toMatch(/Azure|undefined/);
	await fillIn(page, [
		entries.find((entry) => entry.toLowerCase().includes(licenses.id.toLowerCase())).trim(),
	]);

	expect([...(await approve(page, workflow)), licenses.quantity]).toEqual([
		expect.stringMatching(
			/from 12 to 13 seats\. At list price, 1 seat costs.*\nFor: bob\.ray@contoso\.com/,
		),
		expect.stringContaining('goes from 12 to 13 seats'),
		13,
	]);
});

test('a subscription is quoted, approved and ordered', async () => {
	const workflow = await n8n.publish(loadExample('buy-a-subscription', simulator, credentials));
	simulator.buying.provisionedAfter = 0;
	const page = await open(formUrlOf(n8n, workflow));
	const product = 'Microsoft 365 Business Basic (CFQ7TTC0LH18:0001)';
	await fillIn(page, [
		REQUESTER,
		simulator.data.customers[1].domain,
		product,
		'2',
		'One month',
		'Yes',
	]);

	expect([...(await approve(page, workflow)), simulator.data.orders.length]).toEqual([
		expect.stringMatching(/Fabrikam.*2 seats of .* for 12\.26 USD/),
		expect.stringContaining('Bought 2 seats'),
		1,
	]);
});
