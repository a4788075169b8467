const { expectOutcome, scenario } = require('./world');

const [INVOICE, UPDATED] = ['invoice-ready', 'subscription-updated'];
const CATCH_UP = { catchUp: true };
const GAP = /did not lead to this trigger/;

scenario('when the lead goes without leaving, the others get their events again', async (world) => {
	const [lead, member] = [await world.publish([INVOICE]), await world.publish([INVOICE])];
	await world.during('credentialRefused', () => world.n8n.unpublish(lead));
	expect(world.tenant.registration.webhookUrl).toContain(`/${lead.id}/`);
	await world.pass(10);
	expectOutcome(member, [await world.send(INVOICE)], [GAP]);
});

scenario('missing events and a missing registration are put back', async (world) => {
	const workflow = await world.publish([INVOICE, UPDATED]);
	world.tenant.registration.webhookEvents = [UPDATED];
	await world.pass(10);
	const first = await world.send(INVOICE);
	world.tenant.registration = undefined;
	await world.pass(10);
	expectOutcome(workflow, [first, await world.send(INVOICE)], [GAP, GAP]);
});

scenario('a system that registers itself again is shared with again', async (world) => {
	const workflows = [
		await world.publish([INVOICE]),
		await world.publish([INVOICE], { ifRegisteredElsewhere: 'share' }),
	];
	world.registerOtherSystem([INVOICE]);
	await world.pass(10);
	const event = await world.send(INVOICE);
	for (const workflow of workflows) expectOutcome(workflow, [event], [GAP]);
	expect(world.forwarded).toHaveLength(1);
});

for (const ifRegisteredElsewhere of ['stop', 'replace']) {
	scenario(
		`with ${ifRegisteredElsewhere}, another holder is left alone, and reported once`,
		async (world) => {
			const workflow = await world.publish([INVOICE], { ifRegisteredElsewhere });
			const theirs = world.registerOtherSystem([INVOICE]);
			await world.pass(600);
			expectOutcome(workflow, [], [/missing events.*tool\.example\/hook holds it.*Share.*Replace/]);
			expect(world.tenant.registration).toBe(theirs);
		},
	);
}

scenario(
	'25 triggers on one credential make one reading of each kind, and no execution',
	async (world) => {
		const workflows = [];
		while (workflows.length < 25) workflows.push(await world.publish(['*'], CATCH_UP));
		await world.pass(12);
		world.tenant.requests = [];
		await world.pass(5);
		expect(world.tenant.requests.map(({ path }) => path).sort()).toEqual([
			'/v1/auditrecords',
			'/v1/invoices',
			'/webhooks/v1/registration',
		]);
		expect(workflows.filter(({ executions }) => executions > 0)).toEqual([]);
	},
);

scenario('an edit during an outage goes on listening, and loses nothing', async (world) => {
	const workflow = await world.publish([INVOICE], CATCH_UP);
	const events = await world.during('apiDown', async () => {
		await world.n8n.edit(workflow, { parameters: world.parameters([INVOICE, UPDATED], CATCH_UP) });
		const delivered = await world.send(INVOICE);
		expect(delivered.statuses).toEqual([200]);
		await world.pass(1);
		return [delivered, ...[INVOICE, UPDATED].map((name) => world.tenant.happen(name))];
	});
	await world.pass(10);
	expectOutcome(workflow, events, [GAP]);
	expect(world.tenant.registration.webhookEvents.sort()).toEqual([INVOICE, UPDATED]);
});

scenario('an outage that outlasts an edit is reported within minutes', async (world) => {
	const workflow = await world.publish([INVOICE], { checkEveryMinutes: 60 });
	world.faults.add('apiDown');
	await world.n8n.edit(workflow, {
		parameters: world.parameters([INVOICE, UPDATED], { checkEveryMinutes: 60 }),
	});
	await world.pass(4);
	expectOutcome(
		workflow,
		[await world.send(INVOICE)],
		[/may be missing events.*Partner Center failed.*Try again/],
	);
});
