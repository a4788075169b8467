const { expectOutcome, inWorld, scenario } = require('./world');

const [INVOICE, UPDATED] = ['invoice-ready', 'subscription-updated'];
const GAP = /did not lead to this trigger/;
const HOURLY = { checkEveryMinutes: 60 };
const spanOf = (from, to) =>
	new RegExp(`from 2026-12-20 ${from} UTC to 2026-12-20 ${to} UTC.*${GAP.source}`);

async function leadAndTwo(world, options) {
	const lead = await world.publish([UPDATED], options);
	return [lead, await world.publish([INVOICE], options), await world.publish([INVOICE], options)];
}

scenario(
	'when the lead is unpublished in an outage, the others take over at once, and say since their last check',
	async (world) => {
		const [lead, ...others] = await leadAndTwo(world);
		await world.pass(12);
		const outage = world.during('apiDown', () => world.pass(13 / 60));
		await world.n8n.unpublish(lead);
		await outage;
		await world.pass(0.5);
		const invoice = await world.send(INVOICE);
		await world.pass(30);
		expect(invoice.statuses).toEqual([200]);
		for (const other of others) expectOutcome(other, [invoice], [spanOf('00:10', '00:13')]);
	},
);

scenario(
	'when an edit of the lead is refused for its sign-in, the others take over',
	async (world) => {
		const [lead, ...others] = await leadAndTwo(world, HOURLY);
		lead.credential = { ...lead.credential, id: 'ended', hasEnded: true };
		expect(await world.n8n.edit(lead, {})).toMatch(/No role/);
		await world.pass(0.5);
		const invoice = await world.send(INVOICE);
		expect(invoice.statuses).toEqual([200]);
		for (const other of others) expectOutcome(other, [invoice], [GAP]);
	},
);

test.each([
	['in the outage', true],
	['after the outage', false],
])('a restart %s does not hide that the lead was lost', (_, isStillDown) =>
	inWorld(async (world) => {
		const [lead, ...others] = await leadAndTwo(world, HOURLY);
		await world.during('apiDown', async () => {
			await world.n8n.unpublish(lead);
			if (isStillDown) await world.n8n.restart(60_000);
			await world.pass(1);
		});
		if (!isStillDown) await world.n8n.restart(60_000);
		await world.pass(2);
		const invoice = await world.send(INVOICE);
		for (const other of others) expectOutcome(other, [invoice], [spanOf('00:00', '00:0.')]);
	}),
);

test.each([0, 15, 30, 45])(
	'what a slow start mends, %i s into a minute, is reported within seconds, before another restart can lose it',
	(seconds) =>
		inWorld(async (world) => {
			const workflows = await leadAndTwo(world, HOURLY);
			const { tenant } = world;
			const answer = tenant.answer.bind(tenant);
			tenant.answer = (request) => world.clock.sleep(8000).then(() => answer(request));
			tenant.registration = undefined;
			await world.n8n.restart(seconds * 1000);
			tenant.answer = answer;
			await world.pass(12 / 60);
			await world.n8n.restart();
			await world.pass(5);
			for (const workflow of workflows) expectOutcome(workflow, [], [GAP]);
		}),
);

scenario('a lead that comes back by itself does not hide that it was away', async (world) => {
	const [lead, other] = await leadAndTwo(world, HOURLY);
	await world.during('credentialRefused', async () => {
		await world.n8n.unpublish(lead);
		await world.n8n.restart();
		await world.pass(1.5);
	});
	await world.n8n.publish(lead);
	await world.pass(1);
	expectOutcome(other, [], [/No role/, GAP]);
});

scenario('an edit does not hide that the registration was gone', async (world) => {
	const workflow = await world.publish([INVOICE], HOURLY);
	world.tenant.registration = undefined;
	await world.n8n.edit(workflow, {});
	await world.pass(2);
	expectOutcome(workflow, [], [GAP]);
});

scenario(
	'of events that were taken off the registration, only their triggers tell',
	async (world) => {
		const [lead, ...others] = await leadAndTwo(world);
		world.tenant.registration.webhookEvents = [UPDATED];
		await world.pass(10);
		expectOutcome(lead, []);
		for (const other of others) expectOutcome(other, [], [GAP]);
	},
);

test.each(['apiDown', 'apiHangs'])(
	'with %s an edit takes seconds, listens on, and is no report',
	(fault) =>
		inWorld(async (world) => {
			const [lead, other] = await leadAndTwo(world);
			const invoice = await world.during(fault, async () => {
				const startedAt = world.clock.now();
				expect(await world.n8n.edit(lead, {})).toBeUndefined();
				expect(world.clock.now() - startedAt).toBeLessThanOrEqual(10_000);
				return await world.send(INVOICE);
			});
			await world.pass(30);
			expect([invoice.statuses, world.tenant.registration.webhookUrl]).toEqual([
				[200],
				expect.stringContaining(`/${lead.id}/`),
			]);
			expectOutcome(other, [invoice]);
			expectOutcome(lead, []);
		}),
);

scenario(
	'an edit that is published before it has registered a new event reports that time',
	async (world) => {
		const workflow = await world.publish([INVOICE]);
		await world.during('apiHangs', () =>
			world.n8n.edit(workflow, { parameters: world.parameters([INVOICE, UPDATED]) }),
		);
		await world.pass(2);
		expectOutcome(workflow, [await world.send(UPDATED)], [GAP]);
	},
);

scenario('an unpublish that is only slow is no report', async (world) => {
	const [lead, other] = await leadAndTwo(world);
	const { tenant } = world;
	const answer = tenant.answer.bind(tenant);
	tenant.answer = (request) => world.clock.sleep(3000).then(() => answer(request));
	await world.n8n.unpublish(lead);
	await world.pass(10);
	expectOutcome(other, [await world.send(INVOICE)]);
});

scenario('edits made at once, an unpublish and a restart are no report', async (world) => {
	const [lead, second, third] = await leadAndTwo(world);
	await Promise.all([lead, second].map((one) => world.n8n.edit(one, {})));
	await Promise.all([second, lead].map((one) => world.n8n.unpublish(one)));
	await world.n8n.restart(600_000);
	await world.n8n.publish(lead);
	await world.pass(30);
	for (const workflow of [lead, second, third]) expectOutcome(workflow, []);
});
