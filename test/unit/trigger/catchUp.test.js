const { uniqueTime } = require('../../simulator/events');
const { expectOutcome, scenario } = require('./world');

const [INVOICE, UPDATED, RENEWED] = [
	'invoice-ready',
	'subscription-updated',
	'subscription-renewed',
];
const CATCH_UP = { catchUp: true };
const BOTH = [INVOICE, UPDATED];

const happenAll = (tenant) => BOTH.map((name) => tenant.happen(name));
const deliverAll = (events) => Promise.all(events.map((one) => one.tenant.deliver(one)));

for (const eventName of ['dap-admin-relationship-terminated', UPDATED]) {
	for (const record of ['listed', 'inAnotherForm', 'withoutId']) {
		for (const delivered of [[], [0], [1], [0, 1]]) {
			scenario(
				`two customers' ${eventName} at one time are two events (${record}, delivered: ${delivered})`,
				async (world) => {
					const workflow = await world.publish([eventName], CATCH_UP);
					const time = uniqueTime(world.clock.now());
					const events = [0, 1].map((customer) =>
						world.tenant.happen(eventName, { customer, record, time }),
					);
					await deliverAll(delivered.map((index) => events[index]));
					await world.n8n.restart();
					await world.pass(10);
					await deliverAll(events);
					expectOutcome(workflow, events);
				},
			);
		}
	}
}

for (const delivered of [[], [0], [1], [0, 1]]) {
	scenario(
		`so are two audit ids for one subscription at one time (delivered: ${delivered})`,
		async (world) => {
			const workflow = await world.publish([UPDATED], CATCH_UP);
			const time = uniqueTime(world.clock.now());
			const events = [0, 1].map(() => world.tenant.happen(UPDATED, { time }));
			const upgrade = (text) => text.replace('updatesubscription', 'upgradesubscription');
			const [, second] = world.tenant.data.auditRecords;
			[second.id, events[1].body] = [second.id, events[1].body].map(upgrade);
			await deliverAll(delivered.map((index) => events[index]));
			await world.pass(10);
			await deliverAll(events);
			expect(workflow.items.map(({ auditId }) => auditId).sort()).toEqual(
				world.tenant.data.auditRecords.map(({ id }) => id),
			);
		},
	);
}

scenario('3,000 recovered events, followed by their webhooks, repeat none', async (world) => {
	const workflow = await world.publish([UPDATED], CATCH_UP);
	const events = Array.from({ length: 3000 }, () => world.tenant.happen(UPDATED));
	await world.pass(10);
	// Together they overflow n8n's store.
	expect(workflow.keys.size).toBe(10_000);
	await deliverAll(events);
	expect([
		workflow.items.length,
		new Set(workflow.items.map(({ auditId }) => auditId)).size,
	]).toEqual([3000, 3000]);
});

scenario(
	'a delivered event makes no second execution, with an audit id or without',
	async (world) => {
		const workflow = await world.publish([UPDATED], CATCH_UP);
		const events = [await world.send(UPDATED), await world.send(UPDATED, { hasAuditUri: false })];
		await world.pass(10);
		expectOutcome(workflow, events);
		expect(workflow.executions).toBe(2);
	},
);

scenario('an unpublish of over a minute sets a new starting point', async (world) => {
	const workflow = await world.publish(BOTH, CATCH_UP);
	await world.n8n.unpublish(workflow);
	happenAll(world.tenant);
	await world.pass(1.1);
	await world.n8n.publish(workflow);
	const later = world.tenant.happen(UPDATED);
	await world.pass(10);
	expectOutcome(workflow, [later]);
});

scenario('an edit that is refused does not move the starting point', async (world) => {
	const workflow = await world.publish(BOTH, CATCH_UP);
	const parameters = world.parameters([...BOTH, RENEWED], CATCH_UP);
	expect(
		await world.during('credentialRefused', () => world.n8n.edit(workflow, { parameters })),
	).toContain('No role');
	const meanwhile = happenAll(world.tenant);
	await world.pass(60);
	await world.n8n.publish(workflow);
	await world.pass(10);
	expectOutcome(workflow, meanwhile);
});

scenario('Catch Up that starts in an outage names the invoices it takes for old', async (world) => {
	const workflow = await world.publish([INVOICE]);
	await world.during('apiDown', () =>
		world.n8n.edit(workflow, { parameters: world.parameters([INVOICE], CATCH_UP) }),
	);
	const { invoiceId } = world.tenant.happen(INVOICE);
	await world.pass(10);
	expectOutcome(workflow, [], [`count as old. The newest: ${invoiceId}.*by hand`]);
});

scenario('most checks read the audit log of one day, and by no type', async (world) => {
	await world.pass(12 * 60);
	await world.publish([UPDATED], CATCH_UP);
	await world.pass(121);
	const queries = world.tenant.requests.flatMap(({ query }) => (query.startDate ? query : []));
	expect([queries.length, queries.filter(({ filter }) => filter)]).toEqual([24, []]);
	expect(queries.filter(({ startDate }) => startDate !== '2026-12-20')).toHaveLength(2);
});

for (const role of ['lead', 'second trigger']) {
	scenario(`a ${role} that is switched to production gets its new events alone`, async (world) => {
		const { tenant: sandbox, otherTenant: production } = world;
		production.happen(UPDATED);
		const stays = role === 'lead' ? undefined : await world.publish(BOTH, CATCH_UP);
		const workflow = await world.publish(BOTH, CATCH_UP);
		const tried = happenAll(sandbox);
		await world.pass(10);
		await world.n8n.edit(workflow, { credential: world.credentialFor(production) });
		const later = happenAll(sandbox);
		expect(await deliverAll(later)).toEqual([[200], [200]]);
		// Its first invoice has the number of the sandbox's first.
		const real = happenAll(production);
		await production.deliver(real[1]);
		await world.pass(10);
		expectOutcome({ ...workflow, items: workflow.items.slice(0, 2) }, tried);
		expectOutcome({ ...workflow, items: workflow.items.slice(2) }, real);
		if (stays) expectOutcome(stays, [...tried, ...later]);
	});
}

scenario('a check between a new Tenant ID and its sign-in fires nothing old', async (world) => {
	const { credential, otherTenant } = world;
	const workflow = await world.publish(BOTH, CATCH_UP);
	credential.tenantId = otherTenant.name;
	await world.pass(10);
	happenAll(otherTenant);
	credential.tenant = otherTenant;
	await world.pass(10);
	const real = happenAll(otherTenant);
	await world.pass(10);
	expectOutcome(workflow, real);
});
