const { uniqueTime } = require('../../simulator/events');
const { fc } = require('../helpers');
const { LATE, RECORDS } = require('./microsoft');
const { MINUTE } = require('./world');

const [HOUR, DAY] = [60, 24 * 60];
const INVOICE = 'invoice-ready';
const UPDATED = 'subscription-updated';
const NAMES = [INVOICE, UPDATED, 'dap-admin-relationship-terminated', 'subscription-renewed'];
const FAULTS = [
	'apiDown',
	'apiHangs',
	'credentialRefused',
	'tunnelDown',
	'probesRefused',
	'certificateMoved',
	'storageFull',
	'overloaded',
	'takenOver',
];
/** A week of checks every five minutes would take seconds, so a long history checks less often. */
const MOST_CHECKS = 170;

const events = fc.constantFrom([INVOICE], [UPDATED], [INVOICE, UPDATED], NAMES.slice(1), NAMES);
const event = fc.record({
	eventName: fc.constantFrom(...NAMES, UPDATED),
	record: fc.constantFrom(...Object.keys(RECORDS)),
	hasAuditUri: fc.boolean(),
	webhook: fc.constantFrom('sent', 'sent', 'sent', 'twice', 'late', 'never'),
	isTwin: fc.constantFrom(false, false, true),
	isOfOtherTenant: fc.constantFrom(false, false, false, true),
});
const stepOf = (kind, fields, weight) => ({
	weight,
	arbitrary: fc.record({ kind: fc.constant(kind), ...fields }),
});
const burst = fc.array(event, { minLength: 1, maxLength: 4 });
const outage = fc.constantFrom('apiDown', 'apiHangs');
const checks = fc.constantFrom(1, 2, 6, 30);

const triggers = fc.array(fc.record({ events, catchUp: fc.boolean() }), {
	minLength: 1,
	maxLength: 3,
});

/** Anything can go wrong. */
const rough = fc.record({
	everyMinutes: fc.constantFrom(5, 15, HOUR),
	triggers,
	steps: fc.array(
		fc.oneof(
			stepOf('events', { burst }, 3),
			stepOf(
				'fault',
				{
					fault: fc.constantFrom(...FAULTS),
					checks,
					burst,
					restarts: fc.constantFrom(false, false, true),
				},
				4,
			),
			stepOf('pause', { checks: fc.constantFrom(1, 6, 60) }, 3),
			stepOf('restart', { minutes: fc.constantFrom(0, 2, 600), burst }, 1),
			stepOf(
				'edit',
				{
					which: fc.nat(2),
					events,
					renames: fc.boolean(),
					outage: fc.option(outage, { freq: 2 }),
					burst,
				},
				2,
			),
			stepOf('refusedEdit', { which: fc.nat(2), burst, minutes: fc.constantFrom(2, 20, 90) }, 2),
			stepOf(
				'unpublish',
				{
					which: fc.nat(2),
					burst,
					outage,
					outageSeconds: fc.constantFrom(0, 13, 400),
					restarts: fc.boolean(),
				},
				2,
			),
			stepOf('swap', { which: fc.nat(2) }, 1),
		),
		{ maxLength: 12, size: 'max' },
	),
});

const many = fc.array(
	event.map((one) => ({
		...one,
		record: one.record === 'late' ? 'listed' : one.record,
		isOfOtherTenant: false,
	})),
	{ minLength: 8, maxLength: 16 },
);

/** Many events, and only faults that excuse nothing. */
const calm = fc.record({
	everyMinutes: fc.constant(5),
	triggers: fc.array(
		fc.record({ events: fc.constantFrom([INVOICE, UPDATED], NAMES), catchUp: fc.boolean() }),
		{ minLength: 2, maxLength: 3 },
	),
	steps: fc.array(
		fc.oneof(
			stepOf('events', { burst: many }, 2),
			stepOf(
				'fault',
				{
					fault: fc.constantFrom('apiDown', 'credentialRefused', 'probesRefused'),
					checks: fc.constantFrom(1, 4),
					burst: many,
				},
				2,
			),
			stepOf('restart', { minutes: fc.constantFrom(0, 2), burst: many }, 1),
			stepOf(
				'edit',
				{ which: fc.nat(2), renames: fc.boolean(), outage: fc.option(outage, { freq: 2 }) },
				1,
			),
		),
		{ minLength: 3, maxLength: 6 },
	),
});

/** Plays a history, and keeps what an onlooker who sees everything would note. */
class Player {
	events = [];
	/** Each is { fault, from, to }. A restart and an owner's change are such spells too. */
	spells = [];
	#sending = [];

	constructor(world, everyMinutes) {
		Object.assign(this, {
			world,
			everyMinutes,
			interval: everyMinutes * MINUTE,
			start: world.clock.now(),
		});
	}

	async play({ triggers, steps }) {
		const { world, everyMinutes } = this;
		for (const { events, catchUp } of triggers)
			await world.publish(events, { catchUp, checkEveryMinutes: everyMinutes });
		for (const step of steps) {
			const minutes = (world.clock.now() - this.start) / MINUTE;
			if (minutes < Math.min(MOST_CHECKS * everyMinutes, 6 * DAY))
				await this[step.kind === 'events' ? 'happen' : step.kind](step);
		}
		await Promise.all(this.#sending);
		const listedAt = Math.max(0, ...this.events.map((one) => one.listedAt ?? 0));
		const isWaiting = listedAt > world.clock.now() - LATE;
		await world.pass(Math.max(0, (listedAt - world.clock.now()) / MINUTE) + (isWaiting ? HOUR : 0));
		await world.pass(HOUR + 4 * everyMinutes);
		return this;
	}

	async #spell(fault, work, more) {
		const spell = { fault, from: this.world.clock.now(), ...more };
		this.spells.push(spell);
		await work();
		spell.to = this.world.clock.now();
	}

	async #deliver(event, webhook, how) {
		if (webhook === 'late') await this.world.pass(3 * this.everyMinutes);
		for (let count = { never: 0, twice: 2 }[webhook] ?? 1; count > 0; count--) {
			const from = this.world.clock.now();
			const statuses = await event.tenant.deliver(event, how);
			event.deliveries.push({ from, to: this.world.clock.now(), statuses });
		}
	}

	async happen({ burst, keepsUrl }) {
		const { world } = this;
		for (const { eventName, webhook, isTwin, isOfOtherTenant, ...form } of burst) {
			// No event shares its instant with an owner's change.
			await world.clock.sleep(10);
			const tenant = isOfOtherTenant ? world.otherTenant : world.tenant;
			const time = uniqueTime(world.clock.now());
			// Twins without an audit URI can be the same bytes, which nobody can tell apart.
			for (const customer of isTwin && form.hasAuditUri ? [0, 1] : [0]) {
				const event = { ...tenant.happen(eventName, { ...form, time, customer }), deliveries: [] };
				event.owedTo = world.n8n.workflows.filter(
					(one) =>
						one.isPublished &&
						one.credential.tenant === tenant &&
						one.parameters.events.includes(eventName),
				);
				// A refused edit keeps its start, so Catch Up may bring what happens until it is published.
				event.keptFor = world.n8n.workflows.filter(({ credential }) => credential.hasEnded);
				this.events.push(event);
				this.#sending.push(this.#deliver(event, webhook, { keepsUrl }));
			}
		}
		await world.pass(0.1);
	}

	async pause({ checks }) {
		await this.world.pass(checks * this.everyMinutes);
	}

	async fault({ fault, checks, burst, restarts }) {
		const { world } = this;
		await this.#spell(fault, () =>
			world.during(fault, async () => {
				if (fault === 'takenOver') world.registerOtherSystem(NAMES);
				await this.happen({ burst });
				await this.pause({ checks: checks / 2 });
				if (restarts) await this.restart({ minutes: 0, burst: [] });
				await this.happen({ burst: burst.slice(1) });
				await this.pause({ checks: checks / 2 });
				if (fault === 'takenOver') world.tenant.registration = undefined;
			}),
		);
		this.spells.findLast((spell) => spell.fault === fault).wasFelt = world.feltOverload;
		// The next check registers again.
		if (fault === 'takenOver') await this.#spell('mending', () => this.pause({ checks: 2 }));
	}

	async restart({ minutes, burst }) {
		await this.#spell('restart', () =>
			Promise.all([this.world.n8n.restart(minutes * MINUTE), this.happen({ burst })]),
		);
	}

	#workflow(which) {
		const { workflows } = this.world.n8n;
		return workflows[which % workflows.length];
	}

	async #change(workflow, changes, more) {
		await this.#spell(
			'edit',
			async () => expect(await this.world.n8n.edit(workflow, changes)).toBeUndefined(),
			{ workflow, ...more },
		);
	}

	async edit({ which, renames, outage, burst = [], ...step }) {
		const workflow = this.#workflow(which);
		const { events } = { ...workflow.parameters, ...step };
		const changes = {
			parameters: { ...workflow.parameters, events },
			name: workflow.name + (renames ? ' 2' : ''),
		};
		const dropped = workflow.parameters.events.filter((name) => !events.includes(name));
		const change = () => this.#change(workflow, changes, { dropped });
		if (!outage) return await change();
		await this.#spell(outage, () =>
			this.world.during(outage, async () => {
				await change();
				await this.happen({ burst });
			}),
		);
		await this.#spell('mending', () => this.world.pass(3), { workflow });
	}

	/** The workflow's own sign-in has ended, so it can neither leave nor join until its owner has seen to that. */
	async refusedEdit({ which, burst, minutes }) {
		const { world } = this;
		const workflow = this.#workflow(which);
		const { credential: usual } = workflow;
		const refusal = async () => {
			workflow.credential = { ...usual, id: 'ended', hasEnded: true };
			expect(await world.n8n.edit(workflow, {})).toMatch(/No role/);
			await this.happen({ burst, keepsUrl: true });
			await world.pass(minutes);
			expect(await world.n8n.edit(workflow, { credential: usual })).toBeUndefined();
		};
		await this.#spell('edit', () => this.#spell('signInEnded', refusal), {
			workflow,
			dropped: NAMES,
		});
	}

	async swap({ which }) {
		const { world } = this;
		const workflow = this.#workflow(which);
		const tenant = workflow.credential.tenant === world.tenant ? world.otherTenant : world.tenant;
		await this.#change(workflow, { credential: world.credentialFor(tenant) }, { dropped: NAMES });
	}

	async unpublish({ which, burst, outage: fault, outageSeconds, restarts }) {
		const { world } = this;
		const workflow = this.#workflow(which);
		await this.#spell(
			'edit',
			async () => {
				const outage =
					outageSeconds &&
					this.#spell(fault, () => world.during(fault, () => world.pass(outageSeconds / 60)));
				await world.n8n.unpublish(workflow);
				await this.happen({ burst, keepsUrl: true });
				if (restarts && outageSeconds > 60) await this.restart({ minutes: 0, burst: [] });
				await outage;
				await world.pass(15);
				expect(await world.n8n.publish(workflow)).toBeUndefined();
			},
			{ workflow, dropped: NAMES },
		);
	}
}

module.exports = { Player, calm, rough };
