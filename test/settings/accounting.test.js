const { startSimulator } = require('../simulator');
const { becomeGlobalCloud } = require('../simulator/globalCloud');
const { Host } = require('../simulator/server');
const { MONTH_END, QUICKBOOKS_NODE } = require('../support/manual');
const { startN8n } = require('../support/n8n');
const { freePort } = require('../support/ports');
const { action, manual, node } = require('../support/workflows');

// n8n's accounting nodes have fixed hosts, for which the proxy answers with a stand-in on loopback.
let simulator, books, cloud, n8n;

beforeAll(async () => {
	const port = await freePort();
	simulator = await startSimulator({ isUntidy: true });
	books = await new Host(() => ({
		json: { Invoice: { Id: '1' }, Invoices: [{ InvoiceID: '1' }] },
	})).start();
	cloud = await becomeGlobalCloud(simulator, port, {
		'quickbooks.api.intuit.com': books.port,
		'api.xero.com': books.port,
	});
	n8n = await startN8n({ port, env: cloud.env });
});
afterAll(() => Promise.all([n8n.stop(), cloud.stop(), books.stop(), simulator.stop()]));

/** Gives one customer's bill, and what the accounting node has sent of it. */
async function book(accounting, type) {
	const oauthTokenData = { access_token: 'token', callbackQueryString: { realmId: '7' } };
	const data = { clientId: 'id', clientSecret: 'secret', oauthTokenData };
	const { id, name } = await n8n.rest('POST', '/credentials', { name: type, type, data });
	const customerId = simulator.data.customers.at(-1).id;
	const bills = action(
		'invoiceLine.getBills',
		{
			invoiceId: simulator.data.invoices[0].id,
			defaultMarkup: '15%',
			priceRules: JSON.stringify([{ customer: customerId, reference: '58' }]),
			filters: { customerId },
		},
		{ credentials: await n8n.connect(simulator, { host: 'graph' }) },
	);
	const { rows, error } = await n8n.run(
		manual([bills, { ...accounting, credentials: { [type]: { id, name } } }]),
	);
	expect(error).toBeUndefined();
	const [bill] = rows('Action');
	expect(bill.lines.length).toBeGreaterThan(5);
	return [bill, JSON.parse(books.requests.at(-1).body)];
}

test("the manual's QuickBooks node books each line of a bill", async () => {
	const [pasted] = JSON.parse(QUICKBOOKS_NODE).nodes;
	const [bill, sent] = await book(pasted, 'quickBooksOAuth2Api');
	expect(sent).toMatchObject({
		CustomerRef: { value: '58' },
		Line: bill.lines.map(({ description, quantity, price }) => ({
			Description: description,
			Amount: price,
			SalesItemLineDetail: { Qty: quantity },
		})),
	});
	expect(sent.Line.reduce((sum, { Amount }) => sum + Amount, 0)).toBeCloseTo(bill.price, 2);
});

test("the manual's fields for Xero book a bill as one line", async () => {
	const field = (label) =>
		`=${RegExp(`\\*\\*${label}\\*\\* (?:to )?\`(.*?)\``).exec(MONTH_END)[1]}`;
	const xero = node('Xero', 'n8n-nodes-base.xero', {
		resource: 'invoice',
		operation: 'create',
		organizationId: 'books',
		type: 'ACCREC',
		contactId: field('Contact ID'),
		lineItemsUi: {
			lineItemsValues: [
				{ description: field('Description'), unitAmount: field('Unit Amount'), taxType: 'NONE' },
			],
		},
	});
	const [bill, sent] = await book(xero, 'xeroOAuth2Api');
	expect(sent).toMatchObject({
		Contact: { ContactID: '58' },
		LineItems: [
			{
				Quantity: '1',
				UnitAmount: bill.price,
				Description: expect.stringContaining(bill.lines.at(-1).description),
			},
		],
	});
});
