const { CURRENT_AVAILABILITY } = require('../simulator/catalogue');
const { dayIn } = require('../simulator/data');
const { fault } = require('../simulator/routes/replies');
const { hangUp } = require('../simulator/server');
const { action, manual, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator, ids, licenses, original;
useTenant((connected) => {
	({ n8n, simulator } = tenant = connected);
	[{ licenses }] = simulator.data.customers;
	ids = { customerId: simulator.data.customers[0].id, subscriptionId: licenses.id };
	original = structuredClone(licenses);
});
beforeEach(() => {
	for (const key of Object.keys(licenses)) delete licenses[key];
	Object.assign(licenses, structuredClone(original));
});

const change = (parameters, more) => [
	'subscription.changeQuantity',
	{ ...ids, previewInEditor: false, ...parameters },
	more,
];
const ADD_ONE = { change: 'add', quantity: 1 };
const writes = () => simulator.api.seen(/^PATCH/);
const product = {
	productId: 'CFQ7TTC0LH18',
	skuId: '0001',
	availabilityId: CURRENT_AVAILABILITY,
	billingCycle: 'annual',
	termDuration: 'P3Y',
};
const SOFTWARE = { productType: { id: 'Software' }, offerId: 'DG7GMGF0FKZV:0003:DG7GMGF0DQLM' };
const termEnd = (actionType, more) => [{ scheduleType: 'TermEnd', actionType, ...more }];

test('a run from the editor only previews, and says so', async () => {
	const { output, runData } = await tenant.run('subscription.changeQuantity', {
		...ids,
		quantity: 15,
	});
	expect(output).toMatchObject([
		{ applied: false, isPreview: true, before: 12, after: 15, customerName: 'Contoso' },
	]);
	expect(output[0].effects.join(' ')).toMatch(
		/^Preview only.*Adds 3 seats.*After seven days, added seats are owed until the end of the term on \d{4}/,
	);
	expect([runData.Action[0].hints.length, writes()]).toEqual([1, []]);
});

test.each([
	[true, 0],
	["={{ 'TRUE' }}", 0],
	["={{ 'false' }}", 1],
])('Preview Only of %j makes %i writes', async (previewOnly, count) => {
	const [{ isPreview }] = await tenant.rows(...change({ ...ADD_ONE, options: { previewOnly } }));
	expect([isPreview, writes().length]).toEqual([count === 0, count]);
});

test('a partial body would turn auto-renew off, so the whole object goes back as it was found', async () => {
	const url = `${simulator.api.url}/v1/customers/${ids.customerId}/subscriptions/${ids.subscriptionId}`;
	const partial = {
		method: 'PATCH',
		url,
		authentication: 'predefinedCredentialType',
		nodeCredentialType: 'microsoftPartnerCenterOAuth2Api',
		sendBody: true,
		specifyBody: 'json',
		jsonBody: '{"quantity":12}',
	};
	await n8n.run(
		manual([
			node('Request', 'n8n-nodes-base.httpRequest', partial, {
				typeVersion: 4.2,
				credentials: tenant.credentials,
			}),
		]),
	);
	expect(licenses.autoRenewEnabled).toBe(false);

	Object.assign(licenses, { autoRenewEnabled: true, attributes: { etag: 'abc' } });
	const found = JSON.stringify({ ...licenses, NewField: { KeepMe: 0 } }).replace(
		'"KeepMe":0',
		'"KeepMe":12345678901234567890.10',
	);
	simulator.api.fail(/^GET/, { body: `\ufeff${found}` }, 1);
	expect(await tenant.rows(...change({ quantity: 13 }))).toMatchObject([
		{ applied: true, before: 12, after: 13 },
	]);
	expect(writes()[1].body.toString()).toBe(found.replace('"quantity":12', '"quantity":13'));
	expect(licenses).toMatchObject({ quantity: 13, autoRenewEnabled: true });
});

test('seats can be returned for seven days, and after that the cure is the renewal', async () => {
	await tenant.rows(...change({ change: 'add', quantity: ' 3 ' }));
	expect(await tenant.rows(...change({ change: 'remove', quantity: 1 }))).toMatchObject([
		{ applied: true, after: 14 },
	]);
	expect(await tenant.failure(...change({ quantity: 11 }))).toMatch(
		/Only 2 seats can be returned now.*At Renewal/,
	);
	licenses.refundableQuantity.details[0].allowedUntilDateTime = dayIn(-1);
	expect(await tenant.failure(...change({ quantity: 13 }))).toMatch(/Only 0 seats/);
	expect(writes()).toHaveLength(2);
});

test.each([
	['an increase above the cap', { quantity: 23 }, {}, /adds 11, and 'Max Increase' allows 10/],
	['an increase above the cap at renewal', { quantity: 23, when: 'renewal' }, {}, /'Max Increase'/],
	['zero', { quantity: 0 }, {}, /whole number of 1 or more/],
	['a fraction', { change: 'add', quantity: 1.5 }, {}, /whole number/],
	['a quantity that is missing', { quantity: '={{ $json.missing }}' }, {}, /whole number/],
	[
		'a kind of change that is missing',
		{ change: '={{ $json.missing }}', quantity: 1 },
		{},
		/'Change' has no value/,
	],
	[
		'a Preview Only that is missing',
		{ ...ADD_ONE, options: { previewOnly: '={{ $json.missing }}' } },
		{},
		/'Preview Only'/,
	],
	['removing every seat', { change: 'remove', quantity: 12 }, {}, /would leave none/],
	[
		'deleting a scheduled change',
		ADD_ONE,
		{ scheduledNextTermInstructions: { product, quantity: 5 } },
		/Discard Scheduled Changes/,
	],
	[
		'deleting a scheduled cancellation',
		ADD_ONE,
		{ scheduledActions: termEnd('Cancel')[0] },
		/Discard Scheduled Changes/,
	],
	[
		'deleting a reduction that a bare renewal action hides',
		ADD_ONE,
		{ scheduledActions: termEnd('RenewToNewTerm'), scheduledNextTermInstructions: { quantity: 5 } },
		/the quantity 5 at renewal.*Discard Scheduled Changes/,
	],
	[
		'deleting a change of billing plan',
		ADD_ONE,
		{ nextChargeInstructions: { product: { billingCycle: 'Annual' } } },
		/annual billing from the next charge/,
	],
	[
		'returning seats of software',
		{ quantity: 11 },
		SOFTWARE,
		/software subscription cannot be returned/,
	],
	[
		'a renewal with auto-renew off',
		{ quantity: 5, when: 'renewal' },
		{ autoRenewEnabled: false },
		/not set to renew/,
	],
	[
		'a renewal that is cancelled',
		{ quantity: 5, when: 'renewal' },
		{ scheduledActions: termEnd('Cancel') },
		/not set to renew/,
	],
	['a suspended subscription', ADD_ONE, { status: 'suspended' }, /only an active one/],
])('%s is refused before any write', async (_, parameters, state, words) => {
	Object.assign(licenses, state);
	expect([await tenant.failure(...change(parameters)), writes()]).toEqual([
		expect.stringMatching(words),
		[],
	]);
});

test('the quantity that it has already writes nothing', async () => {
	expect([await tenant.rows(...change({ quantity: 12 })), writes()]).toMatchObject([
		[{ applied: false, before: 12, after: 12 }],
		[],
	]);
});

test('with the option on, a change deletes the scheduled one, and says so', async () => {
	licenses.scheduledNextTermInstructions = { product, quantity: 5 };
	const [{ effects }] = await tenant.rows(
		...change({ ...ADD_ONE, options: { discardScheduledChanges: true } }),
	);
	expect([effects.at(-1), licenses.scheduledNextTermInstructions]).toEqual([
		expect.stringContaining('Deletes the change'),
		undefined,
	]);
});

test('a schedule that Partner Center keeps is not called deleted', async () => {
	licenses.scheduledNextTermInstructions = { product, quantity: 5 };
	simulator.writeQuirks = ['keepsSchedule'];
	const [{ effects }] = await tenant.rows(
		...change({ ...ADD_ONE, options: { discardScheduledChanges: true } }),
	);
	expect(effects.join(' ')).toMatch(/^(?!.*Deletes).*still scheduled: the quantity 5/);
});

test.each([
	(instructions) => ({ scheduledNextTermInstructions: instructions }),
	(instructions) => ({ scheduledActions: termEnd('RenewToNewTerm', { instructions }) }),
])('instructions that change nothing block no seat, and do not undo it (%#)', async (form) => {
	const same = { ...product, skuId: '1', billingCycle: 'Monthly', termDuration: 'P12M' };
	Object.assign(licenses, form({ product: same, quantity: 12 }));
	expect(await tenant.rows('subscription.get', ids)).toMatchObject([{ atTermEnd: 'renews' }]);
	const [{ applied, effects }] = await tenant.rows(...change(ADD_ONE));
	expect([applied, effects.length]).toEqual([true, 2]);
	expect(JSON.stringify(licenses)).not.toContain('"quantity":12');
});

test('seats of software are promised no seven days', async () => {
	Object.assign(licenses, SOFTWARE);
	const [{ effects }] = await tenant.rows(...change(ADD_ONE));
	expect(effects.join(' ')).toMatch(/^(?!.*seven).*cannot be returned/);
});

test.each([1, 1.1])('in version %s, Set where Add was meant is refused', async (typeVersion) => {
	Object.assign(licenses, { quantity: 300, productType: undefined, offerId: 'legacy' });
	expect(await tenant.failure(...change({ quantity: 3 }, { typeVersion }))).toMatch(
		/removes 297, and 'Max Decrease' allows 10.*set 'Change' to Add/,
	);
	const byAgent = { quantity: 1, maxDecrease: "={{ $fromAI('cap', 'The cap', 'number') }}" };
	expect(await tenant.failure(...change(byAgent, { typeVersion }))).toMatch(/AI agent/);
	const raised = { quantity: 3, maxDecrease: 297 };
	expect(await tenant.rows(...change(raised, { typeVersion }))).toMatchObject([{ after: 3 }]);
});

describe('at renewal', () => {
	const toFive = () => tenant.rows(...change({ quantity: 5, when: 'renewal' }));

	test.each([undefined, []])(
		"a reduction is scheduled with today's availability (scheduledActions: %j)",
		async (scheduledActions) => {
			Object.assign(licenses, { scheduledActions });
			expect(await toFive()).toMatchObject([{ applied: true, before: 12, after: 5 }]);
			expect(licenses).toMatchObject({
				quantity: 12,
				scheduledNextTermInstructions: {
					quantity: 5,
					product: { ...product, billingCycle: 'monthly', termDuration: 'P1Y' },
				},
			});
		},
	);

	test('a bare renewal action takes over the rest of the older instructions', async () => {
		licenses.scheduledActions = termEnd('RenewToNewTerm');
		licenses.scheduledNextTermInstructions = { product, quantity: 8 };
		expect(await toFive()).toMatchObject([{ applied: true, before: 8, after: 5 }]);
		expect(licenses.scheduledActions).toMatchObject([{ instructions: { product, quantity: 5 } }]);
	});

	test('a change in the newer form keeps its form and all but its quantity', async () => {
		licenses.scheduledActions = termEnd('RenewToNewTerm', {
			instructions: { product, quantity: 8 },
		});
		expect(await toFive()).toMatchObject([{ applied: true, before: 8, after: 5 }]);
		expect(licenses.scheduledActions).toEqual(
			termEnd('RenewToNewTerm', { instructions: { product, quantity: 5 } }),
		);
	});
});

test('a 202 is waited out', async () => {
	simulator.writeQuirks = ['accepted'];
	expect(await tenant.rows(...change(ADD_ONE))).toMatchObject([{ applied: true, after: 13 }]);
	expect([licenses.quantity, writes().length]).toEqual([13, 1]);
});

test('a change that is ignored in silence is a failure', async () => {
	simulator.writeQuirks = ['ignored'];
	expect(await tenant.failure(...change(ADD_ONE))).toMatch(
		/has not confirmed the quantity 13: it still shows 12/,
	);
	expect(writes()).toHaveLength(1);
});

test('after a lost reply it reads, and buys once', async () => {
	simulator.writeQuirks = ['replyLost'];
	expect(await tenant.rows(...change({ quantity: 17 }))).toMatchObject([
		{ applied: true, after: 17 },
	]);
	expect(simulator.api.seen(/subscriptions/).map(({ method }) => method)).toEqual([
		'GET',
		'PATCH',
		'GET',
	]);
});

test('a request that never arrived is sent again as it was', async () => {
	simulator.api.fail(/^PATCH/, hangUp, 1);
	await tenant.rows(...change(ADD_ONE));
	const [first, second] = writes().map(({ body, headers }) => [
		body.toString(),
		headers['ms-requestid'],
	]);
	expect([second, licenses.quantity]).toEqual([first, 13]);
});

test('items and executions take turns, so that no seat is lost', async () => {
	simulator.api.latency = () => 100;
	const run = () => tenant.rows(...change(ADD_ONE, { input: [{}, {}] }));
	const rows = (await Promise.all([run(), run()])).flat();
	expect([rows.map(({ after }) => after).sort(), licenses.quantity]).toEqual([
		[13, 14, 15, 16],
		16,
	]);
});

test('Retry On Fail does not buy again for the items that had succeeded', async () => {
	simulator.api.latency = ({ method }) =>
		void (
			method === 'PATCH' &&
			writes().length === 1 &&
			simulator.api.fail(/^PATCH/, fault(409, 800082, 'Not ready.'), 1)
		);
	const retrying = { credentials: tenant.credentials, retryOnFail: true, waitBetweenTries: 0 };
	const [name, parameters] = change(ADD_ONE);
	const { rows } = await n8n.run(manual([action(name, parameters, retrying)], { input: [{}, {}] }));
	expect([rows('Action').map(({ after }) => after), licenses.quantity, writes().length]).toEqual([
		[13, 14],
		14,
		3,
	]);
});

test.each([
	[800067, /seat limit/],
	[800089, /as many subscriptions/],
	[13605, /Customer Agreement/],
	[900400, /partner of record/],
	[123456, /knows no cure/],
])("the refusal %i comes with Microsoft's words, and no guessed cure", async (code, cure) => {
	simulator.api.fail(/^PATCH/, fault(403, code, 'Its own words.'));
	const words = await tenant.failure(...change(ADD_ONE));
	expect(words).toMatch(
		new RegExp(`^(?!.*AdminAgents).*Its own words.*Nothing was changed.*${code}`),
	);
	expect(words).toMatch(cure);
});

test.each([400, 401, 403, 404, 409])('that holds for a read with HTTP %i too', async (status) => {
	simulator.api.fail(/./, fault(status, 123456, 'Its own words.'));
	expect(await tenant.failure('subscription.get', ids)).toMatch(
		/Its own words\. \| This package knows no cure/,
	);
});
