const { fc, source } = require('./helpers');

const { ID_KINDS, parseId } = source('plumbing/input/ids');
const { route } = source('plumbing/common/urls');

const ID = '3f2b8c1e-5a47-4d09-9b6e-7c1d2e3f4a5b';
const OTHER = 'aaaaaaaa-5a47-4d09-9b6e-7c1d2e3f4a5b';

test.each([
	ID.toUpperCase(),
	`  ${ID}\r\n`,
	`{${ID.toUpperCase()}}`,
	`"{ ${ID} }"`,
	`\ufeff${ID}\u200b\u00a0`,
	ID.replaceAll('-', ''),
	ID.replaceAll('-', '\u2011'),
	`https://partner.microsoft.com/dashboard/v2/customers/${ID}/subscriptions/${OTHER}`,
	`partner.microsoft.com/en-us/dashboard/commerce2/customers/${ID.toUpperCase()}?tab=1`,
	`https://partner.microsoft.com/commerce#/customers/${ID}/account`,
	`http://api.partnercenter.microsoft.com/webhooks/v1/customers/${ID}`,
])('a customer pasted as %j is read', (pasted) => {
	expect(parseId('customerId', pasted)).toEqual({ ok: true, value: ID });
});

test('one URL gives both its customer and its subscription', () => {
	const url = `https://partner.microsoft.com/dashboard/v2/customers/${OTHER}/subscriptions/${ID}`;
	expect([parseId('customerId', url).value, parseId('subscriptionId', url).value]).toEqual([
		OTHER,
		ID,
	]);
});

test.each([
	['orderId', ' 9qg-ErcO_4MP ', '9qg-ErcO_4MP'],
	['orderId', ID.toUpperCase(), ID],
	['invoiceId', 'g000024135', 'G000024135'],
	['invoiceId', 'OneTime-G000024135', 'G000024135'],
])('%s %j becomes %s', (name, pasted, id) => {
	expect(parseId(name, pasted).value).toBe(id);
});

test.each([
	'Contoso',
	`${ID}/../..`,
	`${ID}?x=1`,
	`${ID},${OTHER}`,
	`https://partner.microsoft.com.example.com/customers/${ID}`,
	'https://partner.microsoft.com/dashboard/home',
	{ id: ID },
])('%j is refused, with a cure', (pasted) => {
	const { problem } = parseId('customerId', pasted);
	expect(problem.summary).toMatch(/is not a valid customer ID\. Use an ID such as/);
});

test.each(['', '  ', undefined, null])('%j is called empty', (value) => {
	expect(parseId('customerId', value).problem.message).toBe('The customer ID is empty');
});

const pieces = fc.constantFrom(
	ID,
	'G1',
	'..',
	'.',
	'/',
	'\\',
	'?',
	'#',
	'%2e',
	'%2f',
	'@',
	' ',
	'\n',
	'{',
	'https://partner.microsoft.com/',
	'customers/',
	'orders/',
	'invoices/',
);
const nearIds = fc.array(pieces, { maxLength: 6 }).map((parts) => parts.join(''));
const anyInput = fc.oneof(
	nearIds,
	fc.tuple(fc.constantFrom(ID, 'G1'), pieces).map((parts) => parts.join('')),
	fc.string({ unit: 'binary' }),
	fc.jsonValue(),
	fc.uint8Array().map((bytes) => Buffer.from(bytes).toString()),
);

test("no input crashes the parser, and no id changes a request's path", () => {
	let accepted = 0;
	const property = fc.property(
		fc.constantFrom(...Object.keys(ID_KINDS)),
		anyInput,
		(name, input) => {
			const result = parseId(name, input);
			if (!result.ok) return;
			accepted++;
			const url = new URL(`https://api.example${route`/v1/things/${result.value}/end`}`);
			expect(url.href).toBe(`https://api.example/v1/things/${result.value}/end`);
			expect(url.pathname.split('/')).toEqual(['', 'v1', 'things', result.value, 'end']);
		},
	);
	fc.assert(property, { numRuns: 5000 });
	expect(accepted).toBeGreaterThan(100);
});
