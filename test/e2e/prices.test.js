const { dayIn } = require('../simulator/data');
const { odataError } = require('../simulator/odata');
const { CHANGE_IN_DAYS, csvOf, currentRows } = require('../simulator/priceSheet');
const { zipOf } = require('../simulator/zip');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant(async (connected) => {
	({ n8n, simulator } = tenant = connected);
	tenant.credentials = await n8n.connect(simulator, { host: 'referrals' });
});

const STANDARD = {
	market: ' us',
	offerId: 'cfq7ttc0ldpb:0001:CFQ7TTC0P0Q1',
	termDuration: 'P1Y',
	billingCycle: 'annual',
};
const get = (changes, more) => ['price.get', { ...STANDARD, ...changes }, more];
const getAll = (changes, more) => [
	'price.getAll',
	{ market: 'US', returnAll: true, ...changes },
	more,
];
const downloads = () => simulator.referrals.seen(/pricesheets/);

test("a subscription's fields give its price for the term and for a month, also with an expired token", async () => {
	simulator.entra.expireAccessTokens();
	expect(
		await tenant.rows(...get({ termDuration: "={{ 'P12M' }}", billingCycle: "={{ 'Annual' }}" })),
	).toMatchObject([
		{
			productId: 'CFQ7TTC0LDPB',
			skuId: '0001',
			currency: 'USD',
			unitPrice: 123.96,
			unitPricePerMonth: 10.33,
			retailPrice: 154.95,
		},
	]);
});

test('a subscription is priced from the input item, and any other item is an error', async () => {
	const parameters = { market: 'US', productFromInput: true };
	const input = [{ ...STANDARD, offerId: 'CFQ7TTC0LCHC:0002' }, STANDARD, { id: 'a customer' }];
	expect(
		await tenant.rows('price.get', parameters, { input, onError: 'continueRegularOutput' }),
	).toMatchObject([
		{ unitPrice: 228.84 },
		{ unitPrice: 123.96 },
		{ error: expect.stringContaining("The input item has no 'offerId'") },
	]);
});

test('a date gives the future price from its first day, and the items of a run share each list', async () => {
	const input = [CHANGE_IN_DAYS - 1, CHANGE_IN_DAYS, 400].map((days) => ({
		date: dayIn(days),
		offerId: STANDARD.offerId,
	}));
	input.push({ date: dayIn(400), offerId: 'CFQ7TTC0LCHC:2' });
	const rows = await tenant.rows(
		...get({ offerId: '={{ $json.offerId }}', options: { date: '={{ $json.date }}' } }, { input }),
	);
	expect(rows.map(({ unitPrice, priceChanges }) => [unitPrice, priceChanges])).toEqual([
		[123.96, false],
		[141.24, true],
		[141.24, true],
		[228.84, false],
	]);
	expect(downloads()).toHaveLength(2);
	await tenant.rows(...getAll({ limit: 1, returnAll: false }, { input }));
	await tenant.rows('price.download', { market: 'US' }, { input });
	expect(downloads()).toHaveLength(4);
});

test('a 404 means that no change is coming for the future license list, and for no other', async () => {
	const options = { date: dayIn(400) };
	simulator.priceFiles.future = null;
	expect(await tenant.rows(...get({ options }))).toMatchObject([{ unitPrice: 123.96 }]);
	expect(await tenant.rows(...getAll({ timeline: 'future' }))).toEqual([]);
	for (const changes of [
		{ market: 'FR' },
		{ market: 'FR', timeline: 'future' },
		{ view: 'software', timeline: 'future' },
	])
		expect(await tenant.failure(...getAll(changes))).toMatch(/There is no \w+ price list/);
	simulator.referrals.fail(/future/, odataError(403, 'forbidden', 'Its own words.'));
	expect(await tenant.failure(...get({ options }))).toMatch(/Its own words.*Sales agent/);
});

test.each([
	[
		'a product that is not listed',
		{ offerId: 'CFQ7TTC0HD33:0003' },
		/CFQ7TTC0HD33:0003 is not in the price list/,
	],
	[
		'a plan that is not listed',
		{ termDuration: 'P1M' },
		/Business Standard.*no price.*The list has: P1M monthly USD/,
	],
	['several currencies', { market: 'DE' }, /several currencies: EUR, CHF/],
	['a legacy offer', { offerId: '195416c1-3447-423a-b37b-ee59a99a19c4' }, /legacy/],
	['a market that is no code', { market: "US',x='" }, /'Market' cannot be/],
	['a date that is missing', { options: { date: '={{ $json.missing }}' } }, /not a date/],
])('%s is an error, and never a zero', async (_, changes, words) => {
	expect(await tenant.failure(...get(changes))).toMatch(words);
});

test('the filters narrow a list, and a change of wording is no change of price', async () => {
	const filters = {
		search: ' TEAMS) e3 ',
		currency: 'chf',
		termDuration: 'P3Y',
		billingCycle: 'triennial',
	};
	expect(await tenant.rows(...getAll({ market: 'DE', filters }))).toMatchObject([
		{
			skuId: '000N',
			skuTitle: 'Microsoft 365 E3 (no Teams), "EEA"',
			currency: 'CHF',
			unitPrice: 1062.36,
		},
	]);
	const changed = await tenant.rows(
		...getAll({ timeline: 'future', filters: { onlyPriceChanges: true, billingCycle: 'annual' } }),
	);
	expect(changed).toMatchObject([
		{ previousUnitPrice: 123.96, unitPrice: 141.24 },
		{ termDuration: 'P3Y' },
	]);
});

test('each form of the file gives the same rows', async () => {
	const rows = currentRows('US');
	const older = rows.map((row) =>
		Object.fromEntries(
			Object.entries({
				...row,
				SkuId: row.SkuId.padStart(4, '0'),
				EffectiveStartDate: '4/1/2025 12:00:00 AM',
				EffectiveEndDate: '11/30/9999 11:59:59 PM',
			})
				.filter(([name]) => !/^(Change|Previous)/.test(name))
				.reverse(),
		),
	);
	const expected = await tenant.rows(...getAll());
	expect(expected).toHaveLength(rows.length);
	for (const file of [
		csvOf(rows),
		csvOf(rows, { hasMark: false, lineEnd: '\r\n', hasLastEnd: false }),
		csvOf(older, { quotesAll: true }),
		zipOf(csvOf(rows), { isStreamed: true }),
		zipOf(csvOf(older), { isStored: true }),
	]) {
		simulator.priceFiles.current = file;
		expect(await tenant.rows(...getAll())).toEqual(expected);
	}
});

test('Download gives the list unzipped', async () => {
	const { items } = await tenant.run('price.download', { market: 'US' });
	const [{ binary }] = items('Action');
	expect(binary.data.fileName).toBe('prices-US-updatedlicensebased-current.csv');
	expect((await n8n.file(binary.data)).toString()).toBe(csvOf(currentRows('US')).toString());
});

test('a file that is cut off, damaged or too large is an error, even with a limit of one', async () => {
	const csv = csvOf(currentRows('US', 200));
	const zip = zipOf(csv);
	const expectFailure = async (words) =>
		expect(await tenant.failure(...getAll({ returnAll: false, limit: 1 }))).toMatch(words);
	for (const [file, words] of [
		[csv.subarray(0, -40), /cut off or damaged/],
		[zip.subarray(0, -1), /cut off or damaged/],
		[zipOf(csv, { statedSize: 2 ** 30 }), /over 256 MB unzipped/],
		[zipOf(csv, { statedSize: 1000 }), /unzips to more than the zip says/],
		[zipOf(Buffer.alloc(2 ** 24, 'x')), /a row has no end within 64 kB/],
		[Buffer.from('<html>Sign in</html>\n'), /no column 'ProductId'.*proxy/],
	]) {
		simulator.priceFiles.current = file;
		await expectFailure(words);
	}
	const wholeRows = csvOf(currentRows('US'));
	simulator.referrals.fail(/./, (response) =>
		response
			.writeHead(200, { 'content-length': wholeRows.length + 1 })
			.write(wholeRows, () => response.socket.end()),
	);
	await expectFailure(/download broke off/);
});

test('a later date is an error for a product that is withdrawn, and none for a list without a future', async () => {
	const options = { date: dayIn(CHANGE_IN_DAYS) };
	expect(await tenant.failure(...get({ offerId: 'CFQ7TTC0J203:000V', options }))).toMatch(
		`withdraws the product CFQ7TTC0J203:000V (Windows 365 with Hybrid Benefit) on ${options.date}`,
	);
	const retired = {
		offerId: 'CFQ7TTC0HD33:3',
		options: { ...options, view: 'licensebasedeos', quantity: 3 },
	};
	const perpetual = {
		offerId: 'DG7GMGF0FKZV:3',
		termDuration: 'OneTime',
		options: { ...options, view: 'software' },
	};
	expect([await tenant.rows(...get(retired)), await tenant.rows(...get(perpetual))]).toMatchObject([
		[{ unitPrice: 48, total: 144 }],
		[{ unitPrice: 3586, unitPricePerMonth: null, effectiveFrom: '2023-02-01T00:00:00.000Z' }],
	]);
});

test('Azure rows keep their unit, tier and meters, and a search ignores accents and dashes', async () => {
	const filters = { search: 'SUITE\u00a0- plus fur buros' };
	const metered = { unitOfMeasure: '1 GB/Month', meterIds: Array(2).fill(expect.any(String)) };
	expect(await tenant.rows(...getAll({ view: 'azure_consumption', filters }))).toMatchObject([
		{ ...metered, tierFrom: 0, tierTo: 51_200 },
		{ ...metered, tierFrom: 51_200, tierTo: null },
	]);
});

test('App Only is told to use App + User', async () => {
	const credentials = await n8n.connect(simulator, {
		host: 'referrals',
		grantType: 'clientCredentials',
	});
	expect(await tenant.failure(...get({}, { credentials }))).toMatch(/needs a signed-in user/);
});

test('a price, a cart, an event and a next term are priced from the input item', async () => {
	const { offerId, termDuration, billingCycle } = STANDARD;
	const product = { offerId, termDuration, billingCycle };
	const event = (before, after) => ({
		resource: product,
		auditRecord: { quantityChange: { before, after } },
	});
	const priced = async (input, options) =>
		await tenant.rows('price.get', { market: 'US', productFromInput: true, options }, { input });
	const seat = 'At list price, 1 seat costs 123.96 USD for 12 months.';
	expect(
		await priced([
			{ productId: 'CFQ7TTC0LDPB', skuId: '0001', termDuration, billingCycle },
			{ lines: [product, { ...product, quantity: 4 }] },
			event(5, 8),
			event(5, 4),
		]),
	).toMatchObject([
		{ summary: seat },
		{ summary: seat },
		{ total: 495.84 },
		{ monthlyChange: 30.99, summary: 'That is 30.99 USD a month more, at list price.' },
		{ monthlyChange: -10.33, summary: 'That is 10.33 USD a month less, at list price.' },
	]);
	const nextTerm = { ...product, quantity: 10, startsAt: dayIn(CHANGE_IN_DAYS) };
	expect(
		await priced([{ nextTerm, spareSeats: 3 }, { nextTerm: null }], { forNextTerm: true }),
	).toMatchObject([
		{
			total: 1412.4,
			savings: 423.72,
			summary:
				'At list price, 10 seats cost 1,412.40 USD for 12 months. Dropping the spare ones saves 423.72 USD. The price changes: a seat goes from 123.96 USD to 141.24 USD.',
		},
		{ unitPrice: null, summary: '' },
	]);
});
