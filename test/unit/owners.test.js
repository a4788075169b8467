const { guid } = require('../simulator/data');
const { fc, source } = require('./helpers');

const { intoCsv } = source('domain/billing/csv/files');
const { ofCustomer } = source('domain/billing/lines/customerLines');
const { Line } = source('domain/billing/lines/line');
const { addUp } = source('domain/billing/totals/totals');

const [A, B] = [guid('a'), guid('b')];
const ZEROS = '00000000-0000-0000-0000-000000000000';

const lineOf = ([CustomerId, CustomerDomainName, CustomerName, BillingPreTaxTotal]) =>
	new Line(
		JSON.parse(
			JSON.stringify({
				BillingPreTaxTotal,
				CustomerId,
				CustomerDomainName,
				CustomerName,
				BillingCurrency: 'USD',
			}),
		),
	);
const totalsOf = (batches) => addUp(batches, 'usage', 'customer');
const sum = (amounts) => amounts.reduce((total, one) => total + one, 0);

test('a line belongs to the customer that its id or its domain shows, and otherwise stays apart', async () => {
	const lines = [
		['', 'a.example', 'Contoso', 40],
		[A, 'A.example', 'Contoso', 100],
		[ZEROS, 'a.example', '', 2],
		[ZEROS, 'gone.example', 'Gone', 7],
		['', '', 'Contoso', 5],
		[ZEROS, '', '', 1],
		[A, 'shared.example', '', 0],
		[B, 'shared.example', 'Fabrikam', 9],
		['', 'shared.example', '', 3],
	];
	expect(
		(await totalsOf([lines.map(lineOf)])).map((row) => [
			row.owner,
			row.customerId,
			row.customerName,
			row.subtotal,
		]),
	).toEqual([
		['customer', A, 'Contoso', 142],
		['unknown', null, 'Gone', 7],
		['unknown', null, 'Contoso', 5],
		['partner', null, null, 1],
		['customer', B, 'Fabrikam', 9],
		['unknown', null, 'shared.example', 3],
	]);
	const warn = jest.fn();
	await totalsOf(ofCustomer(() => [lines.map(lineOf)], { id: B }, warn));
	expect(warn.mock.calls).toEqual([[expect.stringContaining('They are left out')]]);
});

test("for any export, a customer's total is its filtered total and its file's sum, and all add up", async () => {
	const line = fc.tuple(
		fc.constantFrom(
			A,
			A.toUpperCase(),
			`org:${A}`,
			B,
			`org:${guid('account')}`,
			`org:${guid('another')}`,
			'',
			ZEROS,
			null,
		),
		fc.constantFrom('a.example', 'A.EXAMPLE', 'b.example', 'c.example', '', undefined),
		fc.constantFrom('Contoso', 'Fabrikam', ''),
		fc.integer({ min: -1000, max: 1000 }),
	);
	const property = fc.asyncProperty(
		fc.array(line, { minLength: 1, maxLength: 12 }),
		async (lines) => {
			const read = () => lines.map((one) => [lineOf(one)]);
			const totals = await totalsOf(read());
			expect(sum(totals.map(({ subtotal }) => subtotal))).toBe(sum(lines.map((one) => one[3])));
			const files = [];
			for await (const { bytes, customer } of intoCsv(read(), {
				dialect: { separator: ',', decimalMark: '.' },
				perCustomer: true,
				limits: { rows: 1000, bytes: 100_000 },
			})) {
				const rows = bytes.toString().trim().split('\r\n').slice(1);
				files.push({
					...customer,
					currency: 'USD',
					lineCount: rows.length,
					subtotal: sum(rows.map((row) => parseInt(row))),
				});
			}
			const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();
			expect(sorted(files)).toEqual(sorted(totals));

			const filtered = (customer) => totalsOf(ofCustomer(read, customer, () => {}));
			for (const row of totals.filter(({ customerId }) => customerId))
				expect(await filtered({ id: row.customerId })).toEqual([row]);
			const byDomain = await filtered({ domain: 'a.example' }).catch((error) =>
				error.cure ? undefined : error,
			);
			if (byDomain)
				expect([byDomain.length, totals]).toEqual([1, expect.arrayContaining(byDomain)]);
		},
	);
	await fc.assert(property);
});

const ACCOUNT = guid('account');
const ONE_DOMAIN = [
	[A, 'a.example', 'Contoso', 1],
	[`org:${ACCOUNT}`, 'a.example', '', 10],
	['', 'a.example', '', 100],
	[`org:${A}`, '', '', 1000],
];

test('in any order, a line passes one filter, and a file that fills up early has its owner', async () => {
	const property = fc.asyncProperty(
		fc.shuffledSubarray(ONE_DOMAIN, { minLength: 4 }),
		async (lines) => {
			const read = () => [lines.map(lineOf)];
			const warn = jest.fn();
			expect(await totalsOf(ofCustomer(read, { id: A }, warn))).toMatchObject([{ subtotal: 1111 }]);
			expect(await totalsOf(ofCustomer(read, { id: ACCOUNT }, warn))).toEqual([]);
			expect(warn.mock.calls).toEqual([[expect.stringContaining(A)]]);

			const files = [];
			for await (const { customer, part } of intoCsv(read(), {
				dialect: { separator: ',', decimalMark: '.' },
				perCustomer: true,
				limits: { rows: 1, bytes: 1000 },
			}))
				files.push([customer.customerId, part]);
			expect(files).toEqual([1, 2, 3, 4].map((part) => [A, part]));
		},
	);
	await fc.assert(property, { numRuns: 40 });
});

test('totals are counted once customers are merged, and too many are given with their true count', async () => {
	const linesOf = (count, spellings) =>
		Array.from({ length: count }, (_, index) =>
			spellings.map((id) => lineOf([id && `${id}${index}`, `${index}.example`, '', 1])),
		);
	expect(await totalsOf(linesOf(25_001, ['id', '']))).toHaveLength(25_001);
	await expect(totalsOf(linesOf(50_001, ['id']))).rejects.toMatchObject({
		message: 'The lines make 50,001 totals, and the node can hold 50,000',
		cure: "Add the filter 'Customer ID'.",
	});
});
