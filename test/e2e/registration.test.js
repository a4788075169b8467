const { hangUp } = require('../simulator/server');
const { useTenant } = require('./useTenant');

let tenant, simulator;
useTenant((connected) => ({ simulator } = tenant = connected));

const TOOL = { webhookUrl: 'https://tool.example/hook?code=hush', events: ['test-created'] };

test('nothing registered is said plainly, and a failed look-up is not taken for that', async () => {
	expect(await tenant.registration()).toMatchObject({ isRegistered: false });
	expect(await tenant.failure('registration.update', TOOL)).toMatch(
		/Nothing is registered.*Create/,
	);
	simulator.api.fail(/^GET/, { status: 403 });
	expect(await tenant.failure('registration.get')).toMatch(/HTTP 403/);
	expect(await tenant.failure('registration.create', TOOL)).toMatch(/HTTP 403/);
	expect(simulator.registration).toBeUndefined();
});

test('create names the holder without its query, and leaves it alone', async () => {
	await tenant.rows('registration.create', TOOL);
	expect(
		await tenant.failure('registration.create', { ...TOOL, webhookUrl: 'https://second.example' }),
	).toMatch(/and https:\/\/tool\.example\/hook holds it.*Update/);
	expect(simulator.registration.webhookUrl).toBe(TOOL.webhookUrl);
});

describe('validation events', () => {
	beforeEach(() => simulator.resetValidationLimit());

	test('send waits for the result, and explains the limit of two a minute', async () => {
		await tenant.publish(['test-created']);
		expect(await tenant.rows('validationEvent.send', { waitForResult: true })).toMatchObject([
			{ status: 'completed', delivered: true, isFinal: true },
		]);
		await tenant.rows('validationEvent.send');
		expect(await tenant.failure('validationEvent.send')).toMatch(
			/at most two validation events a minute/,
		);
	});

	test("a refusal's reason shows in the result", async () => {
		await tenant.publish(['test-created'], { trustedRoots: '' });
		const [result] = await tenant.rows('validationEvent.send', {
			waitForResult: true,
			timeLimit: 2,
		});
		expect(result).toMatchObject({ delivered: false, isFinal: false });
		expect(result.results[0].responseMessage).toContain('trusted root');
	});

	test('a missing test-created is explained', async () => {
		await tenant.publish(['invoice-ready']);
		expect(await tenant.failure('validationEvent.send')).toMatch(
			/only when 'test-created' is registered/,
		);
	});

	test('a send whose connection broke is not repeated', async () => {
		await tenant.rows('registration.create', TOOL);
		simulator.api.fail(/^POST .*validationEvents/, hangUp);
		expect(await tenant.failure('validationEvent.send')).toMatch(/may have been/);
		expect(simulator.api.seen(/validationEvents/)).toHaveLength(1);
	});
});
