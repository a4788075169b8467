const { outcomeOf, source } = require('../helpers');
const { batchesOf, noColumn } = require('./helpers');

const { collect } = source('plumbing/common/inOrder');
const { ofCustomer } = source('domain/billing/lines/customerLines');
const { markOfOwner } = source('domain/billing/lines/owners');
const { addUp } = source('domain/billing/totals/totals');

/** Each line's amount is its own power of two, so a sum shows which lines are in it. */
const linesOf = (owners) =>
	batchesOf(
		owners.map(([CustomerId, CustomerDomainName, CustomerName], index) => ({
			CustomerId,
			CustomerDomainName,
			CustomerName,
			BillingCurrency: 'USD',
			BillingPreTaxTotal: 2 ** index,
		})),
	);

test.each([
	[
		'the first name and domain in the alphabet',
		[
			['a', 'y', 'B'],
			['a', ' X ', 'A'],
			['a', 'y', 'C'],
			['a', 'y', ' '],
		],
		[['a', 'x', 'A', 15]],
	],
	[
		'a name that comes late',
		[
			['a', 'x', ''],
			['a', 'x', 'A'],
		],
		[['a', 'x', 'A', 3]],
	],
	[
		'a domain that comes late',
		[
			['a', '', 'A'],
			['', 'x', ''],
			['a', 'x', 'A'],
		],
		[['a', 'x', 'A', 7]],
	],
	[
		'the name on its other lines',
		[
			['a', 'x', ''],
			['', 'x', 'C'],
			['org:n', 'x', 'B'],
		],
		[['a', 'x', 'B', 7]],
	],
	[
		"no name of another's",
		[
			['a', 'x', ''],
			['b', 'x', 'B'],
		],
		[
			['a', 'x', null, 1],
			['b', 'x', 'B', 2],
		],
	],
	[
		'an account that also comes as a tenant',
		[
			[' ORG:a', 'x'],
			['a', 'x'],
			['org:a', 'x'],
			['b', 'x'],
		],
		[
			['a', 'x', null, 7],
			['b', 'x', null, 8],
		],
	],
	[
		'an account with the domain of a tenant',
		[
			[' org:n', 'x'],
			['aorg:1', 'x'],
		],
		[['aorg:1', 'x', null, 3]],
	],
	[
		'an account alone',
		[
			['', 'x'],
			['org:n', 'x'],
		],
		[['n', 'x', null, 3]],
	],
	[
		'two accounts with one domain',
		[
			['org:n', 'x'],
			['org:m', 'x'],
			['', 'x'],
		],
		[
			['n', 'x', null, 1],
			['m', 'x', null, 2],
			[null, 'x', 'x', 4],
		],
	],
	[
		'two accounts of one tenant',
		[
			['org:n', 'x'],
			['org:n', 'y'],
			['org:m', 'x'],
			['org:m', 'y'],
			['a', 'y'],
			['', 'x'],
		],
		[['a', 'y', null, 63]],
	],
	[
		'a tenant before an account',
		[
			['org:n', 'x'],
			['org:n', 'y'],
			['a', 'x'],
			['b', 'y'],
			['', 'x'],
		],
		[
			['n', 'x', null, 3],
			['a', 'x', null, 20],
			['b', 'y', null, 8],
		],
	],
	[
		'names without anything else',
		[
			['', '', 'A'],
			['', '', 'A '],
			['', '', 'B'],
			['', 'x', 'A'],
			['', 'y', 'A'],
		],
		[
			[null, null, 'A', 3],
			[null, null, 'B', 4],
			[null, 'x', 'A', 8],
			[null, 'y', 'A', 16],
		],
	],
])('the owners of lines, with %s', async (_, owners, expected) => {
	const rows = await addUp(linesOf(owners), 'usage', 'customer');
	expect(
		rows.map((row) => [row.customerId, row.customerDomain, row.customerName, row.subtotal]),
	).toEqual(expected);
});

test('an owner is found in another export by its id, or else its domain, or else its name', () => {
	const marks = [
		['a', ['x']],
		['', ['x']],
		['', []],
	].map(([id, domains]) => markOfOwner({ id, domains: new Set(domains), name: 'A' }));
	expect(marks).toEqual(['a', 'x', 'A']);
});

describe("the filter 'Customer ID'", () => {
	const NONE = expect.stringMatching(/^No line is of the customer/);
	const LEFT_OUT = expect.stringMatching(/may be another's. They are left out/);

	const filtered = (owners, customer) =>
		outcomeOf(async () => {
			const [warnings, read] = [[], jest.fn(() => linesOf(owners))];
			const batches = await collect(ofCustomer(read, customer, (words) => warnings.push(words)));
			const amounts = batches.map((batch) => batch.map(({ cells }) => cells.BillingPreTaxTotal));
			return [amounts, read.mock.calls.length, ...warnings];
		});

	test.each([
		[
			'reads once where ids are enough',
			[
				['a', 'x', 'A'],
				['b', 'x', 'A'],
				['org:a', 'x'],
				['', 'y', 'B'],
			],
			[[[1, 4]], 1],
		],
		[
			'reads again for a line without an id',
			[
				['', 'x', 'A'],
				['a', 'x', 'A'],
				['b', 'y'],
			],
			[[[2], [1]], 2],
		],
		[
			'reads again for the lines before its tenant id',
			[['org:b'], ['org:a'], ['org:a'], ['a'], ['org:a']],
			[
				[
					[8, 16],
					[2, 4],
				],
				2,
			],
		],
		[
			'finds an account',
			[
				['org:a', 'x'],
				['', 'x'],
			],
			[[[1, 2]], 2],
		],
		[
			'warns of a namesake without an id',
			[
				['a', 'x', 'A'],
				['b', 'y'],
				['', '', 'A'],
			],
			[[[1]], 1, LEFT_OUT],
		],
		[
			'warns of a domain that two have',
			[
				['a', 'x'],
				['b', 'x'],
				['', 'x'],
			],
			[[[1]], 1, LEFT_OUT],
		],
		[
			"does not warn of the partner's own lines",
			[
				['a', 'x', ''],
				['', '', ''],
			],
			[[[1]], 1],
		],
		['warns that nobody has the id', [['b']], [[], 1, NONE]],
		['warns of an export without lines', [], [[], 1, NONE]],
		[
			"warns that the id is an account's",
			[
				['org:a', 'x'],
				['b', 'x'],
			],
			[[], 1, expect.stringContaining('account of the customer b,')],
		],
	])('%s', async (_, owners, expected) => {
		expect(await filtered(owners, { id: 'a' })).toEqual(expected);
	});

	test('takes a domain that one customer has', async () => {
		const owners = [
			['a', 'x'],
			['', 'x'],
			['a', 'y'],
			['b', 'y'],
			['', 'y'],
		];
		expect(await filtered(owners, { domain: 'x' })).toEqual([[[1, 2, 4]], 2, LEFT_OUT]);
		expect(await filtered(owners, { domain: 'y' })).toMatch(/"y".*\ba, b\b/);
		expect(await filtered(owners, { domain: 'z' })).toMatch(/^No line has the domain "z" \| Check/);
	});

	test('needs the column that it goes by', async () => {
		expect(await filtered([[undefined, 'x']], { id: 'a' })).toBe(
			noColumn('CustomerId', 'the customer filter'),
		);
		expect(await filtered([['a']], { domain: 'x' })).toBe(
			noColumn('CustomerDomainName', 'the customer filter'),
		);
	});
});
