const { outcomeOf, source } = require('../helpers');
const { batchesOf, noColumn } = require('./helpers');

const { Grouping } = source('domain/billing/lines/grouping');
const { addUp } = source('domain/billing/totals/totals');

const GUID = 'aaaaaaaa-5a47-4d09-9b6e-7c1d2e3f4a5b';
const LINE = { CustomerId: 'a', Currency: 'USD', Subtotal: 1, TaxTotal: 0.2, Total: 1.2 };
const OWNER = { customerId: 'a', customerName: null, customerDomain: null, owner: 'customer' };
const times = (count) => ({
	currency: 'USD',
	lineCount: count,
	subtotal: count,
	taxTotal: (2 * count) / 10,
	total: (12 * count) / 10,
});
const linesOf = (lines) => batchesOf(lines.map((line) => ({ ...LINE, ...line })));
const totalsOf = (lines, groupBy = 'customer', splitBy = undefined) =>
	outcomeOf(() => addUp(linesOf(lines), 'reconciliation', groupBy, splitBy));
const unreadable = (line, column, value) =>
	`Line ${line} has a '${column}' that cannot be read: ${value} | Nothing is returned, because it would be wrong. Get Billed and Get Unbilled show the line, with 'Output' set to CSV.`;

test('totals by customer have the three amounts of an invoice, and nothing else', async () => {
	expect(await totalsOf([{}, { Currency: ' usd ', SubscriptionDescription: 'x' }])).toStrictEqual([
		{ ...OWNER, ...times(2) },
	]);
	expect(await totalsOf([])).toEqual([]);
});

test("totals by subscription have the first name that it has, also from its customer's lines without an id", async () => {
	const line = (SubscriptionId, SubscriptionDescription, CustomerId = 'a') => ({
		SubscriptionId,
		SubscriptionDescription,
		CustomerId,
		CustomerDomainName: 'x',
	});
	const lines = [
		line('S'),
		line('s', 'One'),
		line('S', 'Two'),
		line('s', 'Three', ''),
		line('t', ''),
		line('t', 'Four', ''),
		line(''),
	];
	const row = (subscriptionId, subscriptionName, count) => ({
		...OWNER,
		customerDomain: 'x',
		subscriptionId,
		subscriptionName,
		...times(count),
	});
	expect(await totalsOf(lines, 'subscription')).toStrictEqual([
		row('S', 'One', 4),
		row('t', 'Four', 2),
		row(null, null, 1),
	]);
});

test.each([
	[
		'customer',
		['currency', 'CustomerId', 'customerName', 'SubscriptionId', 'SUBSCRIPTIONID'],
		{ ...OWNER, customerName: 'A', subscriptionId: 's' },
	],
	[
		'subscription',
		['SubscriptionId'],
		{ ...OWNER, customerName: 'A', subscriptionId: 's', subscriptionName: null },
	],
	[
		'reseller',
		['customerid', 'CustomerName'],
		{ resellerId: '7', customerId: 'a', customerName: 'A' },
	],
])('by %s, a split by %j keeps what the rows have anyway', async (groupBy, splitBy, fields) => {
	const line = { CustomerName: 'A', SubscriptionId: 's', Tier2MpnId: 7 };
	const other = groupBy === 'reseller' ? {} : { CustomerName: 'B', Currency: 'usd' };
	expect(await totalsOf([line, { ...line, ...other }], groupBy, splitBy)).toStrictEqual([
		{ ...fields, ...times(2) },
	]);
});

test('totals by reseller need no customer, and know a missing one of a subscription as such', async () => {
	expect(
		await totalsOf([{ CustomerId: undefined, Tier2MpnId: 7 }, { Tier2MpnId: 7 }], 'reseller'),
	).toStrictEqual([{ resellerId: '7', ...times(2) }]);
	expect(
		await totalsOf([{ SubscriptionId: '0' }], 'subscription', ['SubscriptionId']),
	).toMatchObject([{ subscriptionId: null }]);
});

test.each([
	[
		'CustomerId',
		['org:b', 'B', '', '0'],
		[
			['b', 2],
			[null, 2],
		],
	],
	[
		'Tier2MpnId',
		[7, '7', '-1'],
		[
			['7', 2],
			[null, 1],
		],
	],
	[
		'EndCustomerId',
		['0', 'b', 'B'],
		[
			['0', 1],
			['b', 2],
		],
	],
	[
		'CustomerIdNote',
		['b', 'B'],
		[
			['b', 1],
			['B', 1],
		],
	],
	['MeterId', [GUID.toUpperCase().replaceAll('-', ''), GUID], [[GUID, 2]]],
	[
		'ResourceURI',
		['/A', '/a', '/b'],
		[
			['/A', 2],
			['/b', 1],
		],
	],
	[
		'OldResourceGroup',
		['A', 'a'],
		[
			['A', 1],
			['a', 1],
		],
	],
	[
		'SkuName',
		[' a ', 'a', ' ', null, '5', '[1]'],
		[
			['a', 2],
			[null, 2],
			['5', 1],
			['[1]', 1],
		],
	],
	[
		'Quantity',
		[5, '5', true, [1], [2]],
		[
			[5, 2],
			[true, 1],
			[[1], 1],
			[[2], 1],
		],
	],
	[
		'AdditionalInfo',
		[{ a: 1 }, { a: 2 }],
		[
			[{ a: 1 }, 1],
			[{ a: 2 }, 1],
		],
	],
	['DateNote', ['soon'], [['soon', 1]]],
	[
		'UsageDate',
		['2026-11-05T23:00:00-08:00', '11/5/2026', '2026-11-06T01:00:00+09:00', ''],
		[
			['2026-11-05', 2],
			['2026-11-06', 1],
			[null, 1],
		],
	],
])('split by %s, the values %j make %j', async (column, values, expected) => {
	const rows = await totalsOf(
		values.map((value) => ({ Tier2MpnId: 1, [column]: value })),
		'reseller',
		[column],
	);
	const field = column[0].toLowerCase() + column.slice(1);
	expect(rows.map((row) => [row[field], row.lineCount])).toEqual(expected);
});

test('a number is one value, however it is written', async () => {
	const lines = ['1.50', '15e-1'].map((text) =>
		JSON.stringify(LINE).replace('{', `{"Quantity":${text},`),
	);
	expect(await addUp(batchesOf(lines), 'reconciliation', 'customer', ['Quantity'])).toMatchObject([
		{ quantity: 1.5, lineCount: 2 },
	]);
});

test('a tag is found in any case and in each form, and its values keep their case', async () => {
	const tags = [
		{ Other: 'x', ' COST center ': 'A' },
		' {"cost center":"A"}',
		'"Cost Center":"a"',
		{ 'Cost Center': [7] },
		{ 'Cost Center': '' },
		{},
		'',
	];
	const rows = await totalsOf(
		tags.map((Tags) => ({ Tags, SkuName: 'x' })),
		'customer',
		['tags. Cost Center', 'SkuName'],
	);
	expect(rows.map((row) => [row.tags, row.skuName, row.lineCount])).toEqual(
		[
			['A', 2],
			['a', 1],
			['[7]', 1],
			[null, 3],
		].map(([value, count]) => [{ 'Cost Center': value }, 'x', count]),
	);
});

test.each([
	[[{}, { Total: 'x' }], [], unreadable(2, 'Total', '"x"')],
	[[{}, { Total: undefined }], [], unreadable(2, 'Total', 'it is empty')],
	[[{ Currency: ' ' }], [], unreadable(1, 'Currency', 'it is empty')],
	[[{ Tags: 'x' }], ['Tags.A'], unreadable(1, 'Tags', '"x"')],
	[[{ Currency: undefined }], [], noColumn('Currency', 'a total by customer')],
	[[{ CustomerId: undefined }], [], noColumn('CustomerId', 'a total by customer')],
	[[{}], ['SkuName'], noColumn('SkuName', "'Split By'")],
	[[{}], ['MyTags.A'], noColumn('MyTags.A', "'Split By'")],
	[
		[{}],
		['taxtotal'],
		"'taxtotal' is added up, so the totals cannot be split by it | Take it out of 'Split By'.",
	],
	[
		[{}],
		['Tags.A', 'Tags.B'],
		'The totals can be split by one tag, and not by "A" and "B" | Take one of them out.',
	],
])('the lines %j, split by %j, are refused', async (lines, splitBy, words) => {
	expect(await totalsOf(lines, 'customer', splitBy)).toBe(words);
});

test('grouping by subscription needs its column', async () => {
	expect(await totalsOf([{}], 'subscription')).toBe(
		noColumn('SubscriptionId', 'a total by subscription'),
	);
});

test('values that would read alike when joined stay apart', async () => {
	const rows = await totalsOf([{ A: 1, B: 23 }, { A: 12, B: 3 }, { A: 1 }, { B: 1 }], 'customer', [
		'A',
		'B',
	]);
	expect(rows.map(({ a, b }) => [a, b])).toEqual([
		[1, 23],
		[12, 3],
		[1, null],
		[null, 1],
	]);
});

describe('with room for two groups', () => {
	async function grouped(owners) {
		const grouping = new Grouping({
			money: { currency: 'Currency', amounts: ['Total'] },
			limit: { groups: 2, cure: 'Filter.' },
			read: () => ({ key: '' }),
		});
		const result = await outcomeOf(async () => {
			await grouping.addAll(
				linesOf(
					owners.map((CustomerId) => ({ CustomerId, CustomerDomainName: CustomerId.slice(-1) })),
				),
			);
			return grouping.finish().map(({ lineCount }) => lineCount);
		});
		return [result, grouping.lineCount];
	}
	const tooMany = (count) => `The lines make ${count} totals, and the node can hold 2 | Filter.`;
	const ACCOUNTS = ['a', 'b', 'org:1a', 'org:2a', 'org:3b'];

	test.each([
		[['a', 'b', 'a'], [2, 1], 3],
		[['a', 'b', 'c', 'd'], tooMany(4), 4],
		[[...'abcdefg'], tooMany('more than 2'), 5],
		[ACCOUNTS, [3, 2], 5],
		[[...ACCOUNTS, ...'cdefg'], tooMany('more than 2'), 7],
	])('the owners %j give %j, after %i lines', async (owners, ...expected) => {
		expect(await grouped(owners)).toEqual(expected);
	});
});

// Days are remembered for as long as the process runs, and it runs this test for many mutants.
let runs = 0;
test('a missing day is blank or has the year 1, and is told again as before', () => {
	const time = `T00:00:00.${++runs}Z`;
	const texts = ['', `0001-01-01${time}`, `soon${time}`, `2026-11-05${time}`];
	const days = [undefined, undefined, undefined, '2026-11-05'];
	const [lines] = batchesOf([...texts, ...texts].map((Day) => ({ Day })));
	expect(lines.map((line) => line.day('Day'))).toEqual([...days, ...days]);
});

test("a split by the customer's ID keeps its lines without one in its total", async () => {
	const lines = ['a', ''].map((CustomerId) => ({ CustomerId, CustomerDomainName: 'x' }));
	expect(await totalsOf(lines, 'customer', ['CustomerId'])).toMatchObject([
		{ customerId: 'a', subtotal: 2 },
	]);
});

test('a subscription has its name also from the first column', async () => {
	const lines = batchesOf([{ SubscriptionDescription: 'One', SubscriptionId: 's', ...LINE }]);
	expect(await addUp(lines, 'reconciliation', 'subscription')).toMatchObject([
		{ subscriptionName: 'One' },
	]);
});
