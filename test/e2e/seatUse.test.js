const { UNLISTED } = require('../simulator/catalogue');
const { guid, sku } = require('../simulator/data');
const { fault } = require('../simulator/routes/replies');
const { useTenant } = require('./useTenant');

let tenant, simulator, contoso, second;
useTenant((connected) => {
	({ simulator } = tenant = connected);
	[contoso] = simulator.data.customers;
	// Another SKU that gives the same license, and one that only has its name.
	second = {
		...contoso.licenses,
		id: guid('second'),
		offerId: 'CFQ7TTC0LH18:0005:A00000000000',
		offerName: 'For charities',
		termDuration: 'P3Y',
		commitmentEndDate: '2099-01-01T00:00:00Z',
		quantity: 4,
	};
	contoso.subscriptions.push(
		second,
		{ ...contoso.licenses, id: guid('namesake'), offerId: 'CFQ7TTC0LDPB:0001:A00000000000' },
		{ ...contoso.licenses, id: guid('retired'), offerId: 'CFQ7TTC0HD33:0003:A00000000000' },
	);
});
beforeEach(() => void (contoso.basicSeats = { active: 16, consumed: 9 }));

const list = (parameters) =>
	tenant.rows('subscription.getAll', {
		customerId: contoso.id,
		returnAll: true,
		options: { includeSeatUse: true },
		...parameters,
	});
const outline = (rows) =>
	rows.map(({ assigned, unassigned, spareSeats, renewWith }) => [
		assigned,
		unassigned,
		spareSeats,
		renewWith,
	]);
const UNKNOWN = [null, null, null, null];

test('spare seats count once, by the catalogue and never by a name, whatever the filters show', async () => {
	const rows = await list();
	expect(outline(rows)).toEqual([[9, 7, 7, 5], UNKNOWN, [9, 7, 0, 4], UNKNOWN, UNKNOWN]);
	expect(rows[0]).toMatchObject({
		sku: 'CFQ7TTC0LH18:0001',
		customerDomain: contoso.domain,
		summary: expect.stringContaining('it has 7 spare seats'),
	});
	expect(rows.filter(({ seatUseError }) => seatUseError)).toEqual([]);
	expect(outline(await list({ filters: { termDuration: 'P3Y' } }))).toEqual([[9, 7, 0, 4]]);
	contoso.basicSeats.consumed = 20;
	expect(outline(await list())[0]).toEqual([20, -4, 0, 12]);
});

test('a sweep reads licenses only for customers with a row, and each SKU once', async () => {
	const rows = await list({ scope: 'allCustomers', filters: { termEndsWithinDays: 30 } });
	const withRows = new Set(rows.filter(({ error }) => !error).map(({ customerId }) => customerId));
	const skus = simulator.api.seen(/\/skus\//).map(({ path }) => path.split('/products/')[1]);
	expect([simulator.api.seen(/subscribedskus/).length, skus.length]).toEqual([
		withRows.size,
		new Set(skus).size,
	]);
	expect(withRows.size).toBeLessThan(simulator.data.customers.length - 1);
});

test.each([/subscribedskus/, /skus\/0005/])(
	'when %s cannot be read, the rows come and say why',
	async (route) => {
		simulator.api.fail(route, fault(403, 900329, 'No.'));
		const rows = await list();
		expect(outline(rows)).toEqual(Array(5).fill(UNKNOWN));
		expect(rows[0]).toMatchObject({
			seatUseError: expect.stringContaining('needs a signed-in user'),
			summary: expect.stringContaining('spare seats are not known'),
		});
	},
);

test('scheduling renewWith leaves no spare seats, and Remove says that it counts from it', async () => {
	const ids = { customerId: contoso.id, subscriptionId: contoso.licenses.id, when: 'renewal' };
	await tenant.rows('subscription.changeQuantity', { ...ids, quantity: 5, previewInEditor: false });
	expect(outline(await list())[0]).toEqual([9, 7, 0, 5]);
	const [{ effects, summary }] = await tenant.rows('subscription.changeQuantity', {
		...ids,
		change: 'remove',
		quantity: 3,
	});
	expect([summary, effects.join(' ')]).toEqual([
		expect.stringMatching(/would go from 5 to 2 seats at its renewal\.$/),
		expect.stringContaining('Counts from the 5 seats that were scheduled already'),
	]);
});

describe('with one subscription of a license', () => {
	let fabrikam;
	beforeEach(() => {
		fabrikam = simulator.data.customers[1];
		Object.assign(fabrikam.licenses, { quantity: 12, scheduledNextTermInstructions: undefined });
		fabrikam.subscriptions = [fabrikam.licenses];
	});
	const rowsOf = (options) =>
		list({ customerId: fabrikam.id, options: { includeSeatUse: true, ...options } });

	test.each(['another seller', 'a trial'])(
		'the seats of %s make none of ours spare',
		async (who) => {
			fabrikam.licenses.quantity = 30;
			fabrikam.basicSeats = { active: 55, consumed: 30 };
			if (who === 'a trial')
				fabrikam.subscriptions.push({
					...fabrikam.licenses,
					id: guid(who),
					isTrial: true,
					quantity: 25,
				});
			expect((await rowsOf())[0]).toMatchObject({ otherSeats: 25, spareSeats: 0, renewWith: 30 });
		},
	);

	test('storage, which nobody is assigned to, has no seat use', async () => {
		const { productId, skuId, title, license } = UNLISTED.storage;
		const offer = { offerId: `${productId}:${skuId}:A00000000000`, offerName: title };
		fabrikam.subscriptions = [{ ...fabrikam.licenses, ...offer, quantity: 500 }];
		fabrikam.otherSkus.push(sku(title, license, { active: 500, targetType: 'Company' }));
		const rows = await rowsOf();
		expect([outline(rows), simulator.api.seen(/\/skus\//).length]).toEqual([[UNKNOWN], 1]);
		expect(rows[0]).toMatchObject({ otherSeats: null, shortSeats: null });
		expect(rows[0].summary).not.toMatch(/Nobody|spare/);
	});

	test('a scheduled drop that people have outgrown is short of seats', async () => {
		fabrikam.licenses.scheduledNextTermInstructions = { quantity: 9 };
		fabrikam.basicSeats = { consumed: 11 };
		expect(await rowsOf()).toMatchObject([{ spareSeats: 0, shortSeats: 2, renewWith: 11 }]);
	});

	test('Keep Spare leaves that many, and must be a number', async () => {
		fabrikam.basicSeats = { consumed: 9 };
		expect(await rowsOf({ keepSpare: 2 })).toMatchObject([{ spareSeats: 1, renewWith: 11 }]);
		await expect(rowsOf({ keepSpare: '={{ $json.missing }}' })).rejects.toThrow("'Keep Spare'");
	});
});
