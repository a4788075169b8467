const fs = require('node:fs');
const path = require('node:path');
const { startSimulator } = require('../simulator');
const { linesOfInvoice, portalFile } = require('../simulator/portalFile');
const { filesNode } = require('../support/binaryInput');
const { ROOT } = require('../support/install');
const { action, manual } = require('../support/workflows');
const { FORM_LOGINS, connectAll, loadExample } = require('../support/examples');
const { USER_AGENT, approvalLinkOf, formUrlOf, waitingAt } = require('../support/forms');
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

const REQUESTER = 'ann.lee@partner.example';

async function open(url, role = 'requester') {
	const { user: username, password } = FORM_LOGINS[role];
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
	const heading = page.getByRole('heading', { name: 'Request received' });
	await heading.waitFor();
	await mailbox.next();
	const asked = await mailbox.next();
	await page.waitForResponse(
		async (reply) => reply.url().includes('execution-status') && (await reply.text()) === 'waiting',
	);
	await page.screenshot({ path: path.join(OUTPUT, 'screenshots/form-sent.png') });
	const form = await open(asked.links[0]);
	await form.screenshot({ path: path.join(OUTPUT, 'screenshots/form-approval.png') });
	await fillIn(form, ['Approve']);
	const told = await mailbox.next();
	await until(
		'its end',
		async () => (await n8n.executions(workflow, 1)).at(-1).status === 'success',
	);
	expect(await heading.isVisible()).toBe(true);
	expect(await (await open(asked.links[0])).locator('body').innerText()).toContain(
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
			/from 12 to 13 seats\. At list price, 1 more seat costs.*\nFor: bob\.ray@contoso\.com/,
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

test('spare seats are listed for the approver, and dropped on approval', async () => {
	const saved = await n8n.create(loadExample('drop-spare-seats', simulator, credentials));
	const asked = await waitingAt(n8n, (await n8n.start(saved)).executionId, 'Approval');
	const page = await open(approvalLinkOf(asked), 'approver');
	await page.screenshot({ path: path.join(OUTPUT, 'screenshots/form-spare.png'), fullPage: true });
	const entries = await page.getByRole('listitem').allInnerTexts();
	expect(entries).toEqual(Array(3).fill(expect.stringMatching(/With 9 assigned.* saves /)));
	await page.locator('#field-1').fill('The approver');
	await page.locator('#field-2').selectOption('Approve');
	await page.locator('#submit-btn').click();
	expect((await n8n.execution(asked.id)).rows('Schedule it')).toMatchObject(
		entries.map(() => ({ after: 9 })),
	);
});

const madeUpFile = () => portalFile(linesOfInvoice(simulator.data, 'G000000104'));

test('a newcomer gets bills by choosing a file and pressing one button', async () => {
	const workflow = await n8n.publish(loadExample('try-your-file', simulator, {}));
	const page = await browser.newPage({ userAgent: USER_AGENT });
	await page.goto(formUrlOf(n8n, workflow));
	await page.locator('#field-0').setInputFiles({
		name: 'invoice.csv',
		mimeType: 'text/csv',
		buffer: Buffer.from(madeUpFile()),
	});
	await page.getByRole('button', { name: 'Show the bills' }).click();
	await page.getByRole('heading', { name: 'Your bills' }).waitFor();
	await page.screenshot({ path: path.join(OUTPUT, 'screenshots/your-bills.png'), fullPage: true });
	expect(
		await page.getByRole('row').filter({ hasText: simulator.data.customers[0].domain }).innerText(),
	).toMatch(/(\d+\.\d\d\s+){3}/);
});

test('a statement fits a phone, and one page of A4 or Letter', async () => {
	const { name, domain } = simulator.data.customers.at(-1);
	const bills = action('invoiceLine.getBills', {
		source: 'file',
		defaultMarkup: '15%',
		priceRules: JSON.stringify([{ customer: domain, fee: 120, description: 'Managed service' }]),
		filters: { customerId: domain },
		options: {
			includeStatement: true,
			roundSeatPrices: true,
			statementFrom: 'Northwind IT\n1 Example Street',
		},
	});
	const [{ statement }] = (
		await n8n.run(manual([filesNode([madeUpFile().replaceAll(name, 'Adatum')]), bills]))
	).rows('Action');
	const page = await browser.newPage({ viewport: { width: 860, height: 500 } });
	await page.setContent(statement);
	const file = path.join(OUTPUT, 'screenshots/statement.png');
	await page.screenshot({ path: file, fullPage: true });
	if (process.env.UPDATE_SCREENSHOTS) fs.cpSync(file, path.join(ROOT, 'docs/images/statement.png'));
	for (const format of ['A4', 'Letter'])
		expect((await page.pdf({ format })).toString('latin1')).toMatch(/\/Count 1\b/);
	await page.setViewportSize({ width: 360, height: 700 });
	await page.screenshot({ path: file.replace('.png', '-phone.png'), fullPage: true });
	expect(await page.locator('html').evaluate(({ scrollWidth }) => scrollWidth)).toBe(360);
});
