const fs = require('node:fs');
const path = require('node:path');
const { startSimulator } = require('../simulator');
const { untidyRelationships } = require('../simulator/untidy/gdap');
const { OWNER } = require('../support/editorApi');
const { connectAll, loadExample } = require('../support/examples');
const { ROOT } = require('../support/install');
const { QUICKBOOKS_NODE } = require('../support/manual');
const { startN8n } = require('../support/n8n');
const { OUTPUT } = require('../support/tarball');
const { until } = require('../support/wait');
const { action, locator, manual } = require('../support/workflows');
const { launchBrowser } = require('./browser');

const SCREENSHOTS = path.join(OUTPUT, 'screenshots');
const IN_DOCS = [
	'credential-light',
	'sample-light',
	'validation-light',
	'report-light',
	'usage-dark',
	'canvas-light',
];

// One first-time user's visit: each test goes on where the one before ended. It begins with
// the steps of docs/first-steps.md.
let n8n, simulator, browser, page;

const byId = (id) => page.locator(`[data-test-id="${id}"]`);
const output = () => byId('output-panel');
const textOf = (locator, text) =>
	until(`"${text}"`, async () => (await locator.innerText()).includes(text) && locator.innerText());

async function choose(control, option) {
	await byId(control).click();
	await page.getByRole('option', { name: option }).click();
}

async function screenshot(name) {
	for (const close of await page.locator('.el-notification__closeBtn').all())
		await close.click({ timeout: 1000 }).catch(() => {});
	await page.mouse.move(0, 0);
	for (const colorScheme of ['dark', 'light']) {
		await page.emulateMedia({ colorScheme });
		await page.waitForTimeout(600);
		const file = path.join(SCREENSHOTS, `${name}-${colorScheme}.png`);
		await page.screenshot({ path: file });
		if (process.env.UPDATE_SCREENSHOTS && IN_DOCS.includes(`${name}-${colorScheme}`)) {
			fs.cpSync(file, path.join(ROOT, 'docs/images', path.basename(file)));
		}
	}
}

async function addNode(search, name, entry) {
	await byId('node-creator-search-bar').fill(search);
	await byId('node-creator-item-name').filter({ hasText: name }).first().click();
	if (entry) await byId('item-iterator-item').filter({ hasText: entry }).click();
	await byId('node-parameters').waitFor();
}

async function addAfterLastNode(...what) {
	await byId('ndv-close-button').click();
	await byId('canvas-handle-plus').last().click();
	await addNode(...what);
}

async function pickFromList(parameter, entry) {
	await byId(`resource-locator-${parameter}`).locator('[data-test-id="rlc-input"]').click();
	await byId('rlc-item').filter({ hasText: entry }).click();
}

const executeStep = () => byId('node-execute-button').first().click();

beforeAll(async () => {
	[n8n, simulator, browser] = await Promise.all([startN8n(), startSimulator(), launchBrowser()]);
	page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
	// A load of the editor takes five seconds on two idle cores, and thirty on busy ones.
	page.setDefaultTimeout(60_000);
	page.on('dialog', (dialog) => dialog.accept());
	await page.goto(`${n8n.url}/signin`);
	await page.locator('input[type=email]').fill(OWNER.email);
	await page.locator('input[type=password]').fill(OWNER.password);
	await page.keyboard.press('Enter');
	await page.waitForURL(/home/);
	await page.goto(`${n8n.url}/workflow/new`);
});

afterEach(() => page.screenshot({ path: path.join(SCREENSHOTS, 'last.png') }));
afterAll(() => Promise.all([browser?.close(), n8n?.stop(), simulator?.stop()]));

test('the trigger is found by searching, and has an icon for each theme', async () => {
	await byId('canvas-plus-button').click();
	await addNode(
		'partner center',
		'Microsoft Partner Center',
		'On new Microsoft Partner Center event',
	);
	for (const [colorScheme, file] of [
		['dark', 'partnerCenter.dark.svg'],
		['light', 'partnerCenter.svg'],
	]) {
		await page.emulateMedia({ colorScheme });
		const icon = byId('ndv').locator(`img[src$="${file}"]`).first();
		expect(
			await icon.evaluate((image) => image.decode().then(() => image.naturalWidth)),
		).toBeGreaterThan(0);
	}
});

test('the credential is connected', async () => {
	await byId('node-credentials-empty-state').getByRole('button').first().click();
	const form = byId('editCredential-modal');
	await form.waitFor();
	await screenshot('credential');
	await choose('parameter-input-cloud', 'Custom');
	const fields = simulator.credentialFor('api');
	for (const name of ['clientId', 'clientSecret', 'tenantId', 'loginUrl', 'apiUrl']) {
		await byId(`parameter-input-${name}`).locator('input').fill(fields[name]);
	}
	await form
		.getByRole('button', { name: /connect/i })
		.first()
		.click();
	await form.waitFor({ state: 'hidden' });
	expect([...simulator.entra.accessTokens.values()]).toMatchObject([
		{ isUser: true, audience: simulator.api.url },
	]);
});

test('events are chosen, and a sample comes at once', async () => {
	await byId('parameter-input-events').click();
	await page.getByRole('option', { name: 'Subscription Updated' }).click();
	await page.getByRole('option', { name: 'Test Event' }).click();
	await screenshot('events');
	await byId('tab-params').click();
	await choose('collection-parameter-add', 'Include Details');
	await byId('parameter-input-includeDetails').locator('.el-switch').click();
	await choose('parameter-input-testWith', 'Sample Event');
	await executeStep();
	await textOf(output(), 'isSample');
	await output().getByText('Schema', { exact: true }).click();
	expect(await textOf(output(), 'Sample Customer')).toContain('subscription-updated');
	await screenshot('sample');
});

test('a test listens, and gets a real event', async () => {
	await choose('parameter-input-testWith', 'Real Event');
	for (const [name, label] of [
		['certificateUrlPrefixes', 'Certificate URL Prefixes'],
		['trustedRoots', 'Trusted Roots'],
	]) {
		await choose('collection-parameter-add', label);
		await byId(`parameter-input-${name}`).locator('textarea').fill(simulator.trust[name]);
	}
	// The editor takes typed text over after a pause.
	await page.waitForTimeout(1000);
	await executeStep();
	await byId('trigger-listening').waitFor();
	await screenshot('listening');
	await until('the registration', () => simulator.registration);
	await simulator.emit('subscription-updated');
	expect(await textOf(output(), 'Contoso')).not.toContain('isSample');
});

/** Starts a workflow that is run by hand, with one action. */
async function newWorkflowWith(search, entry) {
	await page.goto(`${n8n.url}/workflow/new`);
	await byId('canvas-plus-button').click();
	await byId('node-creator-item-name').filter({ hasText: 'Trigger manually' }).click();
	await byId('canvas-handle-plus').last().click();
	await addNode(search, 'Microsoft Partner Center', entry);
}

const turnOn = (name) => byId(`parameter-input-${name}`).locator('.el-switch').click();

test('the workflow is published, and a second one has Microsoft send it a verified event', async () => {
	await byId('ndv-close-button').click();
	await byId('workflow-open-publish-modal-button').click();
	await byId('workflow-publish-button').click();
	await until('the registration', () => simulator.registration.webhookUrl.includes('/webhook/'));
	const published = { id: /workflow\/([^/?]+)/.exec(page.url())[1] };

	await newWorkflowWith('partner center', 'Send validation event');
	await turnOn('waitForResult');
	await executeStep();
	await textOf(output(), 'reachedTrigger');
	await output().getByText('Schema', { exact: true }).click();
	await textOf(output(), 'A trigger accepted the event');
	await screenshot('validation');
	expect((await n8n.events(published)).at(-1)).toMatchObject({ eventName: 'test-created' });
});

test('a usage report of all customers has the chosen fields', async () => {
	await addAfterLastNode('partner center', 'Microsoft Partner Center', 'Get usage by subscription');
	await choose('parameter-input-scope', 'All Customers');
	await turnOn('returnAll');
	await byId('parameter-input-selectedFields').click();
	for (const name of ['customerName', 'totalCost', 'currencyCode'])
		await page.getByRole('option', { name, exact: true }).click();
	await byId('tab-params').click();
	await executeStep();
	await textOf(output(), 'Contoso');
	await output().getByText('Table', { exact: true }).click();
	expect(await textOf(output(), 'Woodgrove Bank')).toMatch(
		/customerName\s+totalCost\s+currencyCode(?![^]*offerId)/,
	);
	await screenshot('report');
	simulator.reset();
});

test('the action is found, and a customer and a subscription are picked from the lists', async () => {
	await newWorkflowWith('CSP', 'Get usage by resource');
	await pickFromList('customerId', 'Contoso');
	await pickFromList('subscriptionId', 'Azure plan');
	expect(
		await byId('resource-locator-subscriptionId')
			.locator('[data-test-id="rlc-input"]')
			.inputValue(),
	).toBe('Azure plan (active)');
});

test('its fields can be mapped before it has run', async () => {
	await addAfterLastNode('edit fields', 'Edit Fields');
	expect(await textOf(byId('ndv-input-panel'), 'resourceGroupName')).toContain('totalCost');
	expect(simulator.api.seen(/usagerecords/)).toEqual([]);
	await screenshot('schema');
});

test('the step runs', async () => {
	await byId('ndv-close-button').click();
	await byId('canvas-node').filter({ hasText: 'Get usage by resource' }).dblclick();
	await executeStep();
	await textOf(output(), '2 items');
	await output().getByText('Table', { exact: true }).click();
	expect(await textOf(output(), 'disk1')).toContain(String(simulator.data.customers[0].costs[0]));
	await screenshot('usage');
});

test('an example opens on the canvas, with no node marked as faulty', async () => {
	const example = loadExample('invoice-totals', simulator, await connectAll(n8n, simulator));
	const { id } = await n8n.create(example);
	await page.goto(`${n8n.url}/workflow/${id}`);
	await byId('canvas-node').filter({ hasText: 'Bill them' }).waitFor();
	await byId('zoom-to-fit').click();
	await screenshot('canvas');
	expect(await byId('node-issues').count()).toBe(0);
});

test("the manual's QuickBooks node keeps its lines when it is pasted, opened, connected and saved", async () => {
	const type = 'quickBooksOAuth2Api';
	const data = { clientId: 'id', clientSecret: 'secret' };
	for (const name of ['Our books', 'Other books'])
		await n8n.rest('POST', '/credentials', { name, type, data });
	const { id } = await n8n.create(manual([]));
	await page.goto(`${n8n.url}/workflow/${id}`);
	await byId('canvas-node').waitFor();
	await page.context().grantPermissions(['clipboard-write']);
	await page.evaluate((text) => navigator.clipboard.writeText(text), QUICKBOOKS_NODE);
	await page.keyboard.press('Control+V');
	await byId('canvas-node').filter({ hasText: 'Bill them' }).dblclick();
	await choose('node-credentials-select', 'Our books');
	await screenshot('quickbooks');
	await byId('ndv-close-button').click();
	const saved = await until('the saved node', async () =>
		(await n8n.rest('GET', `/workflows/${id}`)).nodes.find(
			({ credentials }) => credentials?.[type].name === 'Our books',
		),
	);
	expect(saved.parameters).toMatchObject(JSON.parse(QUICKBOOKS_NODE).nodes[0].parameters);
	expect(await byId('node-issues').count()).toBe(0);
});

/** Opens a workflow of one action node, and that node. */
async function openAction(name, parameters, host) {
	const credentials = await n8n.connect(simulator, { host });
	const { id } = await n8n.create(
		manual([action(name, parameters, { credentials, typeVersion: 1.1 })]),
	);
	await page.goto(`${n8n.url}/workflow/${id}`);
	await byId('canvas-node').filter({ hasText: 'Action' }).dblclick();
	await byId('node-parameters').waitFor();
}

async function rolesOffered() {
	await byId('parameter-input-roles').click();
	await page.getByRole('option', { name: 'Helpdesk Administrator' }).waitFor();
	return (await page.getByRole('option').allInnerTexts()).map((text) => text.trim());
}

test('an invitation has no role by default, marks the dangerous ones, and warns of an open link', async () => {
	await openAction('gdapRelationship.invite', {}, 'gdap');
	await textOf(byId('node-parameters'), 'Any customer can accept');
	expect(await byId('parameter-input-roles').locator('.el-tag').count()).toBe(0);
	expect(
		(await rolesOffered()).filter((name) => name.includes('take the tenant over')),
	).toHaveLength(6);
	await screenshot('roles');
});

test('a relationship is picked, and only its roles are offered', async () => {
	simulator.data.relationships = untidyRelationships(simulator.data.customers);
	await openAction('gdapAssignment.create', {}, 'gdap');
	await pickFromList('relationshipId', 'Ends soon (Contoso, active)');
	await until(
		'its roles',
		() => simulator.graph.seen(new RegExp(simulator.data.relationships[0].id)).length > 0,
	);
	await until(
		'only its roles',
		async () => (await rolesOffered()).length === 2 || void (await byId('tab-params').click()),
	);
	await screenshot('relationship');
});

test('a product and a reseller are picked by name, and quoted', async () => {
	const customerId = simulator.data.customers[0].id;
	const options = { reseller: locator('', 'list') };
	await openAction('cart.create', {
		customerId,
		lines: { line: [{}] },
		confirmPartnerOfRecord: true,
		options,
	});
	await pickFromList('offerId', 'Microsoft 365 Business Premium');
	await pickFromList('reseller', 'Wide World & Co');
	await executeStep();
	await textOf(output(), 'cartId');
	await screenshot('cart');
	expect(simulator.data.carts[0].cart.lineItems).toMatchObject([
		{
			catalogItemId: expect.stringMatching(/^CFQ7TTC0LCHC:0002/),
			participants: [{ value: '4100002' }],
		},
	]);
});

test('a product to price is picked by name, and an offer ID that was saved as text is still shown', async () => {
	await openAction('price.get', { market: 'US', offerId: 'CFQ7TTC0LH18:0001' }, 'referrals');
	expect(await byId('resource-locator-offerId').locator('input').last().inputValue()).toBe(
		'CFQ7TTC0LH18:0001',
	);
	await openAction('price.get', { market: 'US' }, 'referrals');
	await pickFromList('offerId', 'Microsoft 365 Business Premium (CFQ7TTC0LCHC:0002)');
	await executeStep();
	expect(await textOf(output(), 'unitPrice')).toContain('CFQ7TTC0LCHC');
});

test('a customer is found by a later word, and a license subscription says why it has no usage', async () => {
	await openAction('usageRecord.getByResource', {});
	await byId('resource-locator-customerId').locator('[data-test-id="rlc-input"]').click();
	await page.keyboard.type('bank');
	await until('one match', async () => (await byId('rlc-item').count()) === 1);
	await byId('rlc-item').filter({ hasText: 'Woodgrove Bank' }).click();
	await pickFromList('subscriptionId', /12 months until \d{4}-/);
	await executeStep();
	await textOf(output(), 'licenses have none');
});

test('an order and a referral are picked, and an id that was saved as text is still shown', async () => {
	const [{ id: customerId, orderId }] = simulator.data.customers;
	await openAction('order.get', { customerId, orderId });
	expect(await byId('resource-locator-orderId').locator('input').last().inputValue()).toBe(orderId);
	await openAction('order.get', { customerId });
	await pickFromList('orderId', 'completed');
	await executeStep();
	expect(await textOf(output(), 'isFinal')).toContain(orderId);

	await openAction('referral.get', {}, 'referrals');
	await pickFromList('referralId', simulator.data.referrals.at(-1).createdDateTime.slice(0, 10));
	await executeStep();
	await textOf(output(), simulator.data.referrals.at(-1).id);
});

test('Diagnose asks for a further credential only when it is to check it', async () => {
	await openAction('registration.get', {});
	expect(await textOf(byId('node-parameters'), 'Operation')).not.toMatch(
		/(Billing|GDAP|Prices) Credential/,
	);
	await openAction('registration.diagnose', { checkGdap: true });
	await until('both credentials', async () => (await byId('credentials-label').count()) === 2);
});

test.each([
	['tenantId', 'AADSTS90002'],
	['clientSecret', 'Client authentication failed'],
])('connecting with a wrong %s shows the words that the manual lists', async (field, words) => {
	const [{ id }] = Object.values(await n8n.connect(simulator, { signIn: false, [field]: 'wrong' }));
	await page.goto(`${n8n.url}/home/credentials/${id}`);
	const connect = byId('editCredential-modal')
		.getByRole('button', { name: /connect/i })
		.first();
	const [popup] = await Promise.all([page.waitForEvent('popup'), connect.click()]);
	await popup.getByText(words).waitFor();
	await popup.close();
	expect(fs.readFileSync(path.join(ROOT, 'docs/troubleshooting.md'), 'utf8')).toContain(words);
});
