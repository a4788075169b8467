const { startSimulator } = require('../simulator');
const { becomeGlobalCloud } = require('../simulator/globalCloud');
const { Host } = require('../simulator/server');
const { MONTH_END, QUICKBOOKS_NODE } = require('../support/manual');
const { startN8n } = require('../support/n8n');
const { freePort } = require('../support/ports');
const { action, manual, node } = require('../support/workflows');

// n8n's accounting nodes have fixed hosts, for which the proxy answers with a stand-in on loopback.
let simulator, books, cloud, n8n;

/** Refuses what QuickBooks and Xero are reported to refuse, in a country with VAT. */
function answer({ path, body }) {
	const sent = JSON.parse(body);
	const lines = path.includes('/v3/company/')
		? sent.Line.map((line) => [line.Amount, line.SalesItemLineDetail.TaxCodeRef.value])
		: sent.LineItems.map((line) => [line.UnitAmount, line.TaxType]);
	const refusal =
		(lines.reduce((sum, [amount]) => sum + amount, 0) < 0 && 'The total is below 0') ||
		(lines.some(([, taxCode]) => !taxCode) && 'A line has no tax code') ||
		(sent.DocNumber?.length > 21 && 'DocNumber is too long');
	return refusal
		? { status: 400, json: { message: refusal } }
		: { json: { Invoice: { Id: '1' }, Invoices: [{ InvoiceID: '1' }] } };
}

beforeAll(async () => {
	const port = await freePort();
	simulator = await startSimulator({ isUntidy: true });
	books = await new Host(answer).start();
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
	const { rows, error, runData } = await n8n.run(
		manual([bills, { ...accounting, credentials: { [type]: { id, name } } }]),
	);
	expect(error).toBeUndefined();
	const [bill] = rows('Action');
	expect(bill.lines.length).toBeGreaterThan(5);
	return [
		bill,
		JSON.parse(books.requests.at(-1).body),
		runData[accounting.name][0].data.main[0].length,
	];
}

test("the manual's QuickBooks node books each line of a bill", async () => {
	const [pasted] = JSON.parse(QUICKBOOKS_NODE).nodes;
	const [bill, sent, booked] = await book(pasted, 'quickBooksOAuth2Api');
	expect(booked).toBe(1);
	expect(sent).toMatchObject({
		DocNumber: bill.billId,
		CustomerRef: { value: '58' },
		Line: bill.lines.map(({ description, quantity, price }) => ({
			Description: description,
			Amount: price,
			SalesItemLineDetail: { Qty: quantity },
		})),
	});
	expect(sent.Line.reduce((sum, { Amount }) => sum + Amount, 0)).toBeCloseTo(bill.price, 2);
});

test("QuickBooks refuses a line without a tax code, and the node's error output has it", async () => {
	const [pasted] = JSON.parse(QUICKBOOKS_NODE.replace("TaxCodeRef: 'TAX',", '')).nodes;
	expect((await book(pasted, 'quickBooksOAuth2Api')).at(-1)).toBe(0);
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
		additionalFields: { invoiceNumber: field('Invoice Number'), currency: field('Currency') },
		lineItemsUi: {
			lineItemsValues: [
				{
					description: field('Description'),
					unitAmount: field('Unit Amount'),
					taxType: field('Tax Type'),
				},
			],
		},
	});
	const [bill, sent] = await book(xero, 'xeroOAuth2Api');
	expect(sent).toMatchObject({
		Contact: { ContactID: '58' },
		InvoiceNumber: bill.billId,
		CurrencyCode: bill.currency,
		LineItems: [
			{
				Quantity: '1',
				TaxType: 'OUTPUT2',
				UnitAmount: bill.price,
				Description: expect.stringContaining(bill.lines.at(-1).description),
			},
		],
	});
});
