const { expectOutcome, inWorld, scenario } = require('./world');

const [INVOICE, UPDATED, RENEWED] = [
	'invoice-ready',
	'subscription-updated',
	'subscription-renewed',
];
const CATCH_UP = { catchUp: true };
const DAY = 24 * 60;

for (const count of [1, 2]) {
	scenario(
		`a proxy that starts to refuse the probe alone is reported once a day (${count} triggers)`,
		async (world) => {
			const workflows = [];
			while (workflows.length < count) workflows.push(await world.publish([UPDATED]));
			const events = [];
			await world.during('probesRefused', async () => {
				while (events.length < 47) {
					await world.pass(60);
					events.push(await world.send(UPDATED));
				}
			});
			for (const workflow of workflows)
				expectOutcome(workflow, events, Array(2).fill(/used to answer.*proxy refuses/));
		},
	);
}

scenario('a working n8n that has never reached its own address reports nothing', async (world) => {
	world.faults.add('probesRefused');
	const workflow = await world.publish([INVOICE]);
	await world.pass(DAY);
	expectOutcome(workflow, [await world.send(INVOICE)]);
});

scenario(
	'a dead tunnel is reported from its third check, and anew when it dies again',
	async (world) => {
		const workflows = [await world.publish([INVOICE]), await world.publish([INVOICE])];
		await world.during('tunnelDown', async () => {
			const parameters = world.parameters([INVOICE, UPDATED]);
			expect(await world.n8n.edit(workflows[1], { parameters })).toBeUndefined();
			await world.pass(12);
			expectOutcome(workflows[0], []);
			await world.pass(120);
		});
		await world.pass(10);
		await world.during('tunnelDown', () => world.pass(20));
		for (const workflow of workflows) expectOutcome(workflow, [], Array(2).fill(/used to answer/));
	},
);

scenario(
	'an outage is reported from its third check, and once a day if it comes and goes',
	async (world) => {
		const workflow = await world.publish([INVOICE], CATCH_UP);
		await world.pass(9);
		await world.during('apiDown', () => world.pass(10));
		await world.pass(10);
		expect(workflow.executions).toBe(0);
		for (let count = 0; count < 5; count++) {
			await world.during('apiDown', () => world.pass(16));
			await world.pass(60);
		}
		expectOutcome(workflow, [], [/Partner Center failed/]);
	},
);

scenario(
	'a refused credential is reported once a day, and the trigger keeps listening',
	async (world) => {
		const workflow = await world.publish([INVOICE], CATCH_UP);
		world.faults.add('credentialRefused');
		await world.pass(1.5 * DAY);
		expectOutcome(workflow, [await world.send(INVOICE)], [/No role/, /No role/]);
	},
);

scenario("when Microsoft's certificate moves, each trigger reports it once", async (world) => {
	const workflows = [await world.publish([INVOICE]), await world.publish([INVOICE])];
	world.faults.add('certificateMoved');
	for (let count = 0; count < 3; count++) await world.send(INVOICE);
	for (const workflow of workflows)
		expectOutcome(workflow, [], [/10 deliveries in a row were refused/]);
});

for (const record of ['listed', 'inAnotherForm', 'none']) {
	scenario(
		`only a recovered event excuses a delivery that was turned away (record: ${record})`,
		async (world) => {
			const workflow = await world.publish([UPDATED], CATCH_UP);
			const event = await world.during('storageFull', () => world.send(UPDATED, { record }));
			await world.pass(30);
			if (record === 'none') expectOutcome(workflow, [], [/overloaded.*\(subscription-updated\)/]);
			else expectOutcome(workflow, [event]);
		},
	);
}

scenario('a delivery that was turned away and came again is no report', async (world) => {
	const workflow = await world.publish([RENEWED]);
	world.faults.add('storageFull');
	const sending = world.send(RENEWED);
	await world.pass(1);
	world.faults.clear();
	await world.pass(30);
	expectOutcome(workflow, [await sending]);
});

scenario(
	'a lead that catches up on invoices alone passes an overload on to the others',
	async (world) => {
		const lead = await world.publish([INVOICE], CATCH_UP);
		const member = await world.publish([UPDATED]);
		const [invoice] = await world.during('overloaded', () =>
			Promise.all([INVOICE, UPDATED].map((name) => world.send(name))),
		);
		await world.pass(30);
		expectOutcome(lead, [invoice]);
		expectOutcome(member, [], [/n8n was overloaded/]);
	},
);

scenario(
	"a good delivery before a trigger's check does not hide the lead's refusals from it",
	async (world) => {
		await world.publish([INVOICE]);
		const member = await world.publish([RENEWED], { checkEveryMinutes: 60 });
		await world.during('certificateMoved', () => world.send(RENEWED));
		await world.send(INVOICE);
		await world.pass(90);
		expectOutcome(member, [], [/in a row were refused/]);
	},
);

test.each([
	[1, []],
	[5, [/kept a delivery out for minutes/]],
])('an overload of %d minutes, whose one sign came again, reports %s', (minutes, reports) =>
	inWorld(async (world) => {
		const workflow = await world.publish([RENEWED]);
		const [sending] = await world.during('overloaded', async () => [
			world.send(RENEWED),
			await world.pass(minutes),
		]);
		await world.pass(30);
		expectOutcome(workflow, [await sending], reports);
	}),
);
