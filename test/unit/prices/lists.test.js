const { Readable } = require('node:stream');

const { csvOf } = require('../../simulator/priceSheet');
const { zipOf, zipOfSeveral } = require('../../simulator/zip');
const { clientWith, outcomeOf, reply, source } = require('../helpers');

const { collect } = source('plumbing/common/inOrder');
const { costsOf } = source('domain/prices/costs');
const { PriceIndex, priceOn } = source('domain/prices/lookUp');
const { readPrices, textOfList } = source('domain/prices/priceFile');
const { collectPrices } = source('domain/prices/priceList');

const ROW = { ProductId: 'p', SkuId: '1', Currency: 'usd', UnitPrice: '120', Market: 'US' };
const pricesIn = (chunks, options) =>
	outcomeOf(async () =>
		(
			await collect(
				readPrices(
					textOfList(
						[chunks].flat().map((one) => (typeof one === 'string' ? Buffer.from(one) : one)),
					),
					options,
				),
			)
		).flat(),
	);
const HEADER = 'ProductId,SkuId,Currency,UnitPrice';
const damaged = (why) =>
	`The price list is cut off or damaged: ${why} | No prices are returned, because they could be wrong. Run the node again.`;

test('each column has its field, and one that is blank or missing is null', async () => {
	const full = {
		...ROW,
		ProductTitle: ' Suite ',
		SkuTitle: 'Plus',
		TermDuration: 'P1Y',
		BillingPlan: 'Annual',
		'ERP Price': '1.5E+2',
		Segment: 'Charity',
		PreviousValues: "{'UnitPrice': '99.25'}",
	};
	const blank = {
		productTitle: null,
		skuTitle: null,
		termDuration: null,
		billingCycle: null,
		unitPricePerMonth: null,
		retailPrice: null,
		previousUnitPrice: null,
		segment: null,
		effectiveFrom: null,
		effectiveUntil: null,
	};
	const plain = {
		...blank,
		productId: 'P',
		skuId: '0001',
		currency: 'USD',
		unitPrice: 120,
		market: 'US',
	};
	expect(await pricesIn(csvOf([full]))).toEqual([
		{
			...plain,
			productTitle: 'Suite',
			skuTitle: 'Plus',
			termDuration: 'P1Y',
			billingCycle: 'annual',
			unitPricePerMonth: 10,
			retailPrice: 150,
			segment: 'Charity',
			previousUnitPrice: 99.25,
		},
	]);
	expect(
		await pricesIn(
			csvOf([{ ...ROW, SkuId: '', Currency: '', UnitPrice: '', TermDuration: 'P1Y' }]),
		),
	).toEqual([{ ...plain, skuId: '0000', currency: '', unitPrice: null, termDuration: 'P1Y' }]);
	expect(
		await pricesIn(
			csvOf([
				{ ...ROW, PreviousValues: '{"UnitPrice":77}', UnitPrice: '1e2', TermDuration: 'P1M' },
			]),
		),
	).toMatchObject([{ previousUnitPrice: 77, unitPricePerMonth: 100 }]);
	expect(
		await pricesIn(csvOf([{ ...ROW, UnitPrice: '0.12345675', TermDuration: 'P1M' }])),
	).toMatchObject([{ unitPricePerMonth: 0.123457 }]);
});

test.each([
	[{ UnitOfMeasure: '1 GB' }, { unitOfMeasure: '1 GB' }],
	[{ MeterIds: '["a-1", "b"]' }, { meterIds: ['a-1', 'b'] }],
	[{ PricingTierRangeMin: '0' }, { tierFrom: 0 }],
	[{ PricingTierRangeMax: '5' }, { tierTo: 5 }],
])('a row with %j is metered', async (columns, fields) => {
	expect(await pricesIn(csvOf([{ ...ROW, ...columns }]))).toMatchObject([
		{ unitOfMeasure: null, meterIds: [], tierFrom: null, tierTo: null, ...fields },
	]);
});

const patched = (zip, offset, value) => ((zip[zip.indexOf('PK\x01\x02') + offset] = value), zip);
const LIST = Buffer.from(`${HEADER}\np,1,USD,1\n`);
test.each([
	[[], 'it is empty'],
	['ab', 'it is empty'],
	[' , \n\n', 'it has no prices'],
	[`${HEADER}\n`, 'it has no prices'],
	[Buffer.from([97, 98, 99, 100, 0xff]), 'it is not UTF-8 text'],
	[Buffer.from([97, 98, 99, 100, 0xc3]), 'it is not UTF-8 text'],
	[`${HEADER}\np,1,USD,"1`, 'a quote is not closed'],
	[`${HEADER}\np,1,USD,1\np,1\n`, 'row 3 has 2 of 4 columns'],
	[`${HEADER}\n${'x'.repeat(65_536)}\n`, 'a row has no end within 64 kB'],
	...['-1', '1x', '1e100', '1,5'].map((price) => [
		`${HEADER}\np,1,USD,"${price}"\n`,
		`row 2 has the UnitPrice "${price}"`,
	]),
	[`${HEADER},EffectiveEndDate\np,1,USD,1,soon\n`, 'row 2 has the EffectiveEndDate "soon"'],
	...['ERP Price', 'TermDuration', 'BillingPlan', 'EffectiveStartDate', 'PricingTierRangeMax'].map(
		(last) => [`${HEADER},${last}\np,"1",USD,1,1`, 'its last row has no end'],
	),
	[zipOf(LIST).subarray(0, 40), "the zip's directory is missing"],
	[patched(zipOf(LIST), 10, 12), 'the zip is of an unknown kind'],
	[patched(zipOf(LIST), 46 + 9, 0x2f), 'the zip holds 0 lists, and not one'],
	[patched(zipOf(LIST), 0, 0), "the zip's directory is missing"],
])('a list is refused (%#)', async (chunks, why) => {
	expect(await pricesIn(chunks)).toBe(damaged(why));
});

test.each([
	`${HEADER},Market\np,1,USD,1,U`,
	`${HEADER},PriceNote\np,1,USD,1,a`,
	`${HEADER},OldCurrency\np,1,USD,1,a`,
	`${HEADER}\rp,1,USD,1\r`,
	`${HEADER}\np,1,USD,"1"`,
	`${HEADER},Note\np,1,USD,1,${'x'.repeat(65_525)}\n`,
	patched(zipOf(LIST), 46 + 9, 0x78),
])('a list whose end is no danger is read (%#)', async (text) => {
	expect(await pricesIn(text)).toMatchObject([{ unitPrice: 1 }]);
});

test('of several files in a zip, the one CSV file is the list', async () => {
	const note = [
		Buffer.from('Read me'),
		{ fileName: 'a.csv.txt', comment: 'A note', extra: '\x09\0\x01\0x' },
	];
	expect(await pricesIn(zipOfSeveral([note, [LIST]]))).toMatchObject([{ unitPrice: 1 }]);
	expect(await pricesIn(zipOfSeveral([[LIST], note, [LIST, { fileName: 'B.CSV' }]]))).toBe(
		damaged('the zip holds 2 lists, and not one'),
	);
});

test('a list needs its columns, may be empty when it is allowed to, and has limits', async () => {
	for (const name of Object.keys(ROW).slice(0, 4))
		expect(await pricesIn(`${HEADER.replace(name, 'Other')}\n`)).toMatch(
			RegExp(`no column '${name}' \\| Choose another 'View'`),
		);
	expect([
		await pricesIn(`${HEADER}\n`, { mayBeEmpty: true }),
		await pricesIn('\n\n\n\n', { mayBeEmpty: true }),
		await pricesIn(LIST, { needed: ['Term'] }),
	]).toEqual([[], damaged('it has no prices'), expect.stringContaining("no column 'Term'")]);
	const sizeOf = (start, megabytes) =>
		outcomeOf(
			async () =>
				(
					await collect(
						textOfList([Buffer.from(start), ...Array(megabytes).fill(Buffer.alloc(2 ** 20))]),
					)
				).length,
		);
	expect([
		await sizeOf('PK\x03\x04', 64),
		await sizeOf('text', 255),
		await sizeOf('text', 256),
	]).toEqual([
		'The price list is over 64 MB zipped, which is the limit | Download it in Partner Center instead.',
		256,
		expect.stringContaining('over 256 MB unzipped'),
	]);
});

describe('a download', () => {
	const served = (text = LIST) => ({ ...reply(200), stream: Readable.from([Buffer.from(text)]) });
	const FUTURE = { market: 'US', view: 'updatedlicensebased', timeline: 'future' };
	const prices = (replies, list, options = {}, settings) =>
		outcomeOf(() =>
			collectPrices(clientWith(replies, settings).client, { ...FUTURE, ...list }, options),
		);

	test('asks for its list, unzipped by nobody else, and lets go of the stream', async () => {
		const answer = served();
		const { client, sent } = clientWith([answer]);
		expect(
			await collectPrices(
				client,
				{ ...FUTURE, timeline: 'history', month: '202601' },
				{ keep: () => false },
			),
		).toEqual([]);
		expect([sent[0], answer.stream.destroyed]).toMatchObject([
			{
				url: "https://api.example/v1.0/sales/pricesheets(Market='US',PricesheetView='updatedlicensebased')/$value?timeline=history&month=202601",
				headers: { Accept: '*/*', 'Accept-Encoding': 'deflate' },
			},
			true,
		]);
	});

	test.each([
		[() => [reply(404), served()], {}, {}, undefined],
		[() => [reply(404)], { view: 'other' }, { isMarketKnown: true }, undefined],
		[() => [served(`${HEADER}\n`)], {}, {}, []],
		[
			() => [reply(404)],
			{},
			{},
			/no current price list 'updatedlicensebased' for the market US.*\| Check 'Market'/,
		],
		[() => [reply(404), served()], { view: 'other' }, {}, /no future price list/],
		[() => [reply(404), served()], { timeline: 'history' }, {}, /no history price list/],
		[() => [reply(400)], {}, {}, /\| Microsoft also answers so/],
		[() => [reply(400, { code: 900420 })], {}, {}, /\| Check the credential's 'Cloud'/],
		[() => [reply(403)], {}, {}, /\| Add the user/],
		[() => [reply(200)], {}, {}, /it is empty/],
		[() => [served(`${HEADER}\n`)], { timeline: 'current' }, {}, /it has no prices/],
	])('tells no change from no list (%#)', async (replies, list, options, expected) => {
		expect(await prices(replies(), list, options)).toEqual(
			expected instanceof RegExp ? expect.stringMatching(expected) : expected,
		);
	});

	test('that is canceled says so', async () => {
		const canceling = new AbortController();
		const stream = new Readable({ read: () => canceling.abort() });
		expect([
			await prices([{ ...reply(200), stream }], {}, {}, { signal: canceling.signal }),
			stream.destroyed,
		]).toEqual([expect.stringContaining('canceled'), true]);
	});
});

describe('a look-up', () => {
	const at = (day) => day && new Date(day).toISOString();
	const row = (unitPrice, from = null, until = null, more = {}) => ({
		productId: 'P',
		skuId: 'S',
		skuTitle: 'Plus',
		termDuration: 'P1Y',
		billingCycle: 'annual',
		currency: 'EUR',
		unitPrice,
		effectiveFrom: at(from),
		effectiveUntil: at(until),
		...more,
	});
	const NOW = '2026-12-21';
	const look = (current, future, time = NOW, wanted = {}) =>
		outcomeOf(() =>
			priceOn(
				{
					offer: { productId: 'P', skuId: 'S' },
					termMonths: 12,
					billingCycle: 'annual',
					...wanted,
				},
				{ current: new PriceIndex(current), future: future && new PriceIndex(future) },
				{ time: at(time), now: at(NOW) },
			),
		);

	test('a current row that has not begun counts beside the future list, unless that has its day', async () => {
		const current = [row(100), row(110, '2027-01-01'), row(130, '2027-02-01')];
		const future = [row(120, '2027-02-01')];
		expect([
			await look(current, future, '2027-01-15'),
			await look(current, future, '2027-02-15'),
		]).toMatchObject([{ unitPrice: 110 }, { unitPrice: 120 }]);
	});

	test('perpetual software has its price whatever its billing plan is called', async () => {
		const software = row(300, null, null, { termDuration: 'OneTime', billingCycle: 'OneTime' });
		expect(
			await look([software], undefined, NOW, { termMonths: 0, billingCycle: '' }),
		).toMatchObject({ unitPrice: 300 });
	});

	test.each([
		[
			[row(120, '2026-12-01'), row(90), row(100, '2024-01-01')],
			undefined,
			NOW,
			{},
			[120, 120, false],
		],
		[
			[row(100), row(100), row(7, null, null, { currency: 'CHF' })],
			undefined,
			NOW,
			{ currency: 'EUR' },
			[100, 100, false],
		],
		[[row(100, '2024-01-01', '2027-01-01')], [], '2027-02-01', {}, [100, 100, false]],
		[
			[row(100, '2024-01-01')],
			[row(110, '2024-01-01'), row(130, '2028-01-01')],
			'2027-02-01',
			{},
			[110, 100, true],
		],
		[[row(100, '2027-01-01')], [], '2027-02-01', {}, [100, null, false]],
	])('gives the price that holds (%#)', async (current, future, time, wanted, expected) => {
		const { unitPrice, unitPriceToday, priceChanges } = await look(current, future, time, wanted);
		expect([unitPrice, unitPriceToday, priceChanges]).toEqual(expected);
	});

	test.each([
		[[], undefined, NOW, {}, /P:S is not in the price list \| Check 'Market'/],
		[[row(100), row(101)], undefined, NOW, {}, /several prices for P:S.*\| See them/],
		[
			[row(1), row(1), row(1, null, null, { currency: 'CHF' })],
			undefined,
			NOW,
			{},
			/several currencies: EUR, CHF \| Put the one/,
		],
		[
			[row(null)],
			undefined,
			NOW,
			{},
			/\(Plus\) has no price on 2026-12-21 for 12 months with annual billing \| The list has: P1Y annual EUR\./,
		],
		[
			[row(100, '2024-01-01')],
			[row(100, '2024-01-01', '2026-12-01'), row(130, '2028-01-01')],
			NOW,
			{},
			/has no price on 2026-12-21/,
		],
		[[row(100, '2026-12-15')], undefined, '2026-12-10', {}, /has no price on 2026-12-10/],
		[
			[row(1, null, null, { billingCycle: null })],
			undefined,
			NOW,
			{ termMonths: 0, currency: 'CHF' },
			/no price in CHF on 2026-12-21 as perpetual \| The list has: P1Y once EUR/,
		],
		[
			[row(1)],
			[row(1, null, '2027-02-01'), row(1, null, '2027-03-01'), row(1, null, '2027-01-01')],
			'2027-04-01',
			{},
			/withdraws the product P:S \(Plus\) on 2027-03-01,.*\| Choose another/,
		],
	])('is an error, and never a guess (%#)', async (current, future, time, wanted, words) => {
		expect(await look(current, future, time, wanted)).toMatch(words);
	});

	test('perpetual software is paid once, and has no price a month', () => {
		expect(costsOf({ unitPrice: 0.1, currency: 'EUR' }, 0, { quantity: 3, seatChange: 1 })).toEqual(
			{ quantity: 3, total: 0.3, summary: 'At list price, 3 seats cost 0.30 EUR once.' },
		);
	});
});
