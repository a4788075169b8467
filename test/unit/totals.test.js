const { batchesOf } = require('./exports/helpers');
const { fc, source } = require('./helpers');

const { intoCsv } = source('domain/billing/csv/files');
const { addUp } = source('domain/billing/totals/totals');

const PLACES = 24;

/** An amount is made from a whole number of its smallest unit, so the true sum needs no parsing. */
const amount = fc
	.record({
		digits: fc.oneof(
			...[10n ** 4n, 2n ** 53n, 10n ** 22n].map((max) => fc.bigInt({ min: -max, max })),
		),
		places: fc.oneof(fc.constant(2), fc.integer({ min: 0, max: PLACES })),
		exponent: fc.oneof(fc.constant(undefined), fc.integer({ min: -12, max: 12 })),
		form: fc.constantFrom('number', 'text', 'paddedText'),
	})
	.map(({ digits, places, exponent, form }) => {
		const shown = places + (exponent ?? 0);
		const plain = String(digits < 0n ? -digits : digits);
		const padded = plain.padStart(shown + 1, '0');
		const mantissa =
			shown > 0
				? `${padded.slice(0, -shown)}.${padded.slice(-shown)}`
				: String(BigInt(plain + '0'.repeat(-shown)));
		const power =
			exponent === undefined
				? ''
				: `E${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
		const text = `${digits < 0n ? '-' : ''}${mantissa}${power}`;
		const json = { number: text, text: `"${text}"`, paddedText: `" ${text} "` }[form];
		return { json, units: digits * 10n ** BigInt(PLACES - places) };
	});

test('totals agree with an exact sum, for every form of amount and of line', async () => {
	const line = fc.record({
		customer: fc.constantFrom('a', 'b'),
		currency: fc.constantFrom('USD', 'eur'),
		extra: fc.constantFrom(
			'',
			'"Tags":{"BillingPreTaxTotal":9},',
			'"Note":"\\"BillingPreTaxTotal\\":9", ',
		),
		amount,
	});
	const property = fc.asyncProperty(fc.array(line, { maxLength: 30 }), async (lines) => {
		const expected = new Map();
		for (const {
			customer,
			currency,
			amount: { units },
		} of lines) {
			const key = `${customer} ${currency.toUpperCase()}`;
			expected.set(key, (expected.get(key) ?? 0n) + units);
		}
		const texts = lines.map(
			(one) =>
				`{${one.extra}"CustomerId":"${one.customer}","CustomerName":"Same","BillingPreTaxTotal":${one.amount.json},"BillingCurrency":"${one.currency}"}`,
		);
		const rows = await addUp(batchesOf(texts), 'usage', 'customer');
		expect(
			rows.map(({ customerId, currency, subtotal }) => [`${customerId} ${currency}`, subtotal]),
		).toEqual([...expected].map(([key, units]) => [key, Number(`${units}e-${PLACES}`)]));
	});
	await fc.assert(property);
});

test.each(['40000000000000.01', '4000000000000.001'])(
	'a sum of %s stays exact past the whole numbers of a float',
	async (large) => {
		const amounts = ['', '-'].flatMap((sign) => Array(9).fill(sign + large));
		const lines = [...amounts, '0.01'].map((BillingPreTaxTotal) => ({
			...LINE,
			BillingPreTaxTotal,
		}));
		expect(await addUp(batchesOf(lines), 'usage', 'customer')).toMatchObject([{ subtotal: 0.01 }]);
	},
);

const LINE = { CustomerId: 'a', BillingCurrency: 'USD', BillingPreTaxTotal: 1 };

test.each([null, '', 'n/a', '1,5', '.', '-', '1.2.3', true, undefined, '1e999'])(
	'the amount %j is an error that names its column',
	async (value) => {
		await expect(
			addUp(batchesOf([LINE, { ...LINE, BillingPreTaxTotal: value }]), 'usage', 'customer'),
		).rejects.toThrow("Line 2 has a 'BillingPreTaxTotal' that cannot be read");
	},
);

test('every way to have no reseller is one group, but an export without the column is an error', async () => {
	const lines = [undefined, '', 0, '-1', null, 77, '77'].map((Tier2MpnId) => ({
		...LINE,
		Tier2MpnId,
	}));
	expect(await addUp(batchesOf(lines), 'usage', 'reseller')).toEqual([
		{ resellerId: null, currency: 'USD', lineCount: 5, subtotal: 5 },
		{ resellerId: '77', currency: 'USD', lineCount: 2, subtotal: 2 },
	]);
	await expect(addUp(batchesOf([LINE]), 'usage', 'reseller')).rejects.toThrow(
		"no column 'Tier2MpnId'",
	);
});

describe('CSV', () => {
	async function csvOf(
		lines,
		{ dialect = { separator: ',', decimalMark: '.' }, ...settings } = {},
	) {
		const parts = [];
		for await (const { bytes } of intoCsv(batchesOf(lines), { dialect, ...settings }))
			parts.push(bytes.toString());
		return parts;
	}

	test('a formula stays text, and an amount stays a number with all its digits', async () => {
		const line =
			'{"A":"=1+1","B":"-2+3","C":" @x","Total":"-5.10","Subtotal":-0.12345678901234567890,"Rate":2.45E-07,"Version":"1.0"}';
		expect(await csvOf([line], { dialect: { separator: ';', decimalMark: ',' } })).toEqual([
			"\ufeffA;B;C;Total;Subtotal;Rate;Version\r\n'=1+1;'-2+3;' @x;-5,10;-0,12345678901234567890;2,45E-07;1.0\r\n",
		]);
	});

	test('each part has a header, ends at the limit of rows, and keeps a column that comes late', async () => {
		const lines = [{ A: 'x\r\ny' }, { B: 2, A: 1 }, { A: 3 }];
		expect(await csvOf(lines, { limits: { rows: 2, bytes: 1000 } })).toEqual([
			'\ufeffA,B\r\n"x\r\ny",\r\n1,2\r\n',
			'\ufeffA,B\r\n3,\r\n',
		]);
	});
});

describe('Split By', () => {
	const split = (lines, ...columns) =>
		addUp(batchesOf(lines.map((line) => ({ ...LINE, ...line }))), 'usage', 'customer', columns);

	test('ids and resource groups group in either case, a date by its day, and other text as it is', async () => {
		const id = 'aaaaaaaa-5a47-4d09-9b6e-7c1d2e3f4a5b';
		const lines = [
			{
				EntitlementId: id.toUpperCase(),
				ResourceGroup: 'App',
				UsageDate: '2026-11-05T23:00:00-08:00',
				SkuName: 'a',
			},
			{ EntitlementId: id, ResourceGroup: 'APP', UsageDate: '11/5/2026 12:00:00 AM', SkuName: 'a' },
			{ EntitlementId: id, UsageDate: '2026-11-05', SkuName: 'A' },
		];
		expect(
			await split(lines, 'entitlementId', 'ResourceGroup', 'UsageDate', 'SkuName', 'CustomerId'),
		).toMatchObject([
			{
				entitlementId: id,
				resourceGroup: 'App',
				usageDate: '2026-11-05',
				skuName: 'a',
				subtotal: 2,
			},
			{ resourceGroup: null, skuName: 'A', subtotal: 1 },
		]);
	});

	test('a date that cannot be read, and an amount, are errors', async () => {
		await expect(split([{ UsageDate: 'soon' }], 'UsageDate')).rejects.toThrow(
			"'UsageDate' that cannot be read",
		);
		await expect(split([{}], 'Subtotal')).rejects.toThrow('is added up');
	});

	test('too many groups fail at once, without reading on', async () => {
		function* endless() {
			for (let index = 0; ; index++) yield* batchesOf([{ ...LINE, ResourceURI: `vm${index}` }]);
		}
		await expect(addUp(endless(), 'usage', 'customer', ['ResourceURI'])).rejects.toThrow(
			'more than 50,000 totals',
		);
	});
});
