const { guid } = require('../simulator/data');
const { VirtualClock, fc, source } = require('./helpers');

const { attempt, Problem } = source('plumbing/common/problem');
const { join, leave } = source('trigger/registration/membership');
const { readHolder } = source('trigger/registration/registration');
const { isLive, isLiveOrAwaited, wants } = source('trigger/registration/roster');

const EVENTS = ['invoice-ready', 'subscription-updated', 'test-created', 'not-in-the-catalogue'];
const OTHER_TOOL = {
	url: 'https://tool.example/hook?code=hush',
	events: ['test-created', 'own-event'],
	signatureInOwnHeader: false,
	properties: { a: 'b' },
};

const who = fc.record({ number: fc.nat(3), isTest: fc.boolean() });
const change = fc.oneof(
	fc.record({
		kind: fc.constant('join'),
		who,
		events: fc.subarray(EVENTS, { minLength: 1 }),
		wantsAll: fc.constantFrom(false, false, true),
	}),
	fc.record({ kind: fc.constantFrom('leave', 'leave', 'vanish'), who }),
);
/** Several changes at once, while the next writes fail in the given ways. */
const step = fc.record({
	changes: fc.uniqueArray(change, { maxLength: 3, selector: keyOf }),
	faults: fc.array(fc.constantFrom('rejected', 'appliedButFailed', 'lost'), { maxLength: 5 }),
	pause: fc.constantFrom(0, 0, 61_000),
});

function keyOf({ who: { number, isTest } }) {
	return `${guid(String(number))} ${isTest}`;
}

class Service {
	faults = [];
	constructor(registration) {
		this.registration = registration;
	}
	read = async () => structuredClone(this.registration);
	write = async (registration, { exists }) => {
		expect(exists).toBe(this.registration !== undefined);
		const fault = this.faults.shift();
		if (!fault || fault === 'appliedButFailed') this.registration = structuredClone(registration);
		if (fault && fault !== 'lost') throw new Problem('Failed', 'Try again.', { status: 500 });
	};
}

/** `model` holds the triggers that n8n has a route for, and what each asked for. */
async function apply(one, model, dependencies) {
	const { number, isTest } = one.who;
	const self = {
		root: 'https://n8n.example',
		endpoint: isTest ? 'webhook-test' : 'webhook',
		webhookId: guid(String(number)),
		instance: 'n8n',
		isTest,
	};
	if (one.kind === 'join') {
		const eventNames = one.wantsAll ? EVENTS : one.events;
		model.set(keyOf(one), eventNames);
		const joiner = {
			...self,
			eventNames,
			wantsAll: one.wantsAll,
			canRelay: true,
			ifRegisteredElsewhere: 'share',
		};
		const { ok } = await attempt(() => join(joiner, dependencies));
		if (!ok) model.delete(keyOf(one));
		return ok;
	}
	model.delete(keyOf(one));
	return one.kind === 'leave' && (await attempt(() => leave(self, dependencies))).ok;
}

const keyOfMember = ({ webhookId, isTest }) => `${webhookId} ${isTest}`;

function expectNobodyLiveDropped(registration, model) {
	for (const [key, events] of model) {
		const trigger = readHolder(registration).value.roster.triggers.find(
			(one) => keyOfMember(one) === key,
		);
		expect(isLive(trigger) && events.every((name) => wants(trigger, name))).toBe(true);
		expect(registration.events).toEqual(expect.arrayContaining(events));
	}
}

function expectWellFormed(registration, original) {
	const holder = registration && readHolder(registration).value;
	if (!holder) return expect(registration).toEqual(original);
	const { triggers, shared } = holder.roster;
	expect(shared?.url).toBe(original?.url);
	const live = triggers.filter(isLive);
	if (live.length === 0) return expect(shared).toBeUndefined();

	const lead = live.find(
		({ webhookId, isTest }) =>
			webhookId === holder.lead.webhookId && isTest === (holder.lead.endpoint === 'webhook-test'),
	);
	expect(lead.isTest).toBe(live.every(({ isTest }) => isTest));
	const union = new Set([
		...EVENTS.filter((name) => triggers.some((trigger) => wants(trigger, name))),
		...(original?.events ?? []),
	]);
	expect([...registration.events].sort()).toEqual([...union].sort());
}

test('joins, leaves and failed writes keep the union, a live lead and everybody who is live', async () => {
	const property = fc.asyncProperty(
		fc.constantFrom(undefined, OTHER_TOOL),
		fc.array(step, { minLength: 4, maxLength: 14 }),
		async (original, steps) => {
			const [clock, service, model] = [new VirtualClock(), new Service(original), new Map()];
			const dependencies = {
				store: service,
				clock,
				turns: new (source('plumbing/common/mutex').Mutex)(),
				isGone: async (trigger) => !model.has(keyOfMember(trigger)),
			};
			for (const { changes, faults, pause } of steps) {
				clock.time += pause;
				service.faults = [...faults];
				const outcomes = await clock.run(
					Promise.all(changes.map((one) => apply(one, model, dependencies))),
				);
				expectWellFormed(service.registration, original);
				expectNobodyLiveDropped(service.registration, model);

				// A join that went through has swept out whoever is gone, so the lead has a route.
				if (
					changes.length === 1 &&
					changes[0].kind === 'join' &&
					!changes[0].who.isTest &&
					outcomes[0]
				) {
					const { triggers } = readHolder(service.registration).value.roster;
					expect(triggers.filter(isLive).map(keyOfMember).sort()).toEqual([...model.keys()].sort());
					expect(triggers.every((trigger) => isLiveOrAwaited(trigger, clock.now() - 20_000))).toBe(
						true,
					);
				}
			}
		},
	);
	await fc.assert(property);
});
