const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

describe('a referral', () => {
	let credentials;
	beforeAll(async () => (credentials = await n8n.connect(simulator, { host: 'referrals' })));
	const update = (index, parameters) => [
		'referral.update',
		{ referralId: simulator.data.referrals[index].id, ...parameters },
		{ credentials },
	];

	test.each([
		[0, 'decline', 'Declined'],
		[1, 'won', 'Won'],
		[3, 'lost', 'Lost'],
	])(
		'%i is closed by "%s" only outside a preview, and for good',
		async (index, outcome, substatus) => {
			expect(await tenant.rows(...update(index, { outcome }))).toMatchObject([
				{ applied: false, isPreview: true },
			]);
			expect(simulator.referrals.seen(/^PATCH/)).toEqual([]);
			const closing = update(index, {
				outcome,
				previewInEditor: false,
				options: { statusReason: 'Why' },
			});
			expect(await tenant.rows(...closing)).toMatchObject([
				{ applied: true, status: 'Closed', substatus, statusReason: 'Why' },
			]);
			expect(await tenant.rows(...closing)).toMatchObject([{ applied: false }]);
			expect(await tenant.failure(...update(index, { outcome: 'accept' }))).toMatch(
				/is closed.*final/,
			);
			expect(simulator.referrals.seen(/^PATCH/)).toHaveLength(1);
		},
	);

	test('is not called accepted unless it reads so', async () => {
		simulator.referrals.fail(/^PATCH/, { status: 204 }, 1);
		expect(await tenant.failure(...update(4))).toMatch(/still "new, pending"/);
	});

	test('that somebody else accepts meanwhile is not called applied', async () => {
		const referral = simulator.data.referrals[4];
		simulator.referrals.latency = ({ method }) =>
			void (
				method === 'PATCH' && Object.assign(referral, { status: 'Active', substatus: 'Accepted' })
			);
		simulator.referrals.fail(/^PATCH/, { status: 412 });
		expect(await tenant.failure(...update(4))).toMatch(/Nothing was changed/);
	});
});
