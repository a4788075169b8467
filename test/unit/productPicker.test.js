const { clientWith, reply, source } = require('./helpers');

const { findOffers } = source('actions/pickers/buying');

/** Each product's title, and those of its SKUs. */
const CATALOGUE = [
	['Acme Help for Shifts', 'Acme Help for Shifts'],
	['Acme Suite', 'Acme Suite', 'Acme Suite – Plus', 'Acme Suite for Shifts'],
	['Tools', 'Café Planner'],
	...Array.from({ length: 30 }, (_, index) => [`Acme for Team ${index}`, `Acme for Team ${index}`]),
];

async function search(text, start = 0) {
	const { client, clock } = clientWith(({ url }) => {
		const index = /products\/CFQ7X(\d+)/.exec(url)?.[1];
		const items = index
			? CATALOGUE[index].slice(1).map((title, id) => ({ id: String(id), title }))
			: CATALOGUE.map(([title], id) => ({ id: `CFQ7X${id}`, title }));
		return reply(200, { items });
	});
	const { results, paginationToken } = await clock.run(findOffers(client, 'c', text, start));
	return [
		...results.map(({ name }) => name),
		...(paginationToken ? await search(text, Number(paginationToken)) : []),
	];
}

test("every SKU's title, typed exactly, comes first", async () => {
	for (const title of CATALOGUE.flatMap((product) => product.slice(1)))
		expect((await search(title))[0]).toBe(title);
});

test('case, accents, dashes and spaces do not count, and no partial match is hidden', async () => {
	expect((await search('suite\u00a0- PLUS'))[0]).toBe('Acme Suite – Plus');
	expect((await search('cafe shifts')).sort()).toEqual([
		'Acme Help for Shifts',
		'Acme Suite for Shifts',
		'Café Planner',
	]);
	expect(await search('nothing')).toEqual([]);
});
