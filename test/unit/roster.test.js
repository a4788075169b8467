const { guid } = require('../simulator/data');
const { EVENT_NAMES } = require('../simulator/events');
const { fc, source } = require('./helpers');

const { MAX_TRIGGERS, planJoin, planLeave } = source('trigger/registration/plan');
const { inspect } = source('trigger/registration/inspect');
const { readHolder } = source('trigger/registration/registration');
const { decodeRoster } = source('trigger/registration/rosterFormat');
const { WEBHOOK_ID } = source('trigger/registration/address');

const NOW = Date.UTC(2026, 11, 20);
const OTHER_TOOL = {
	url: 'https://tool.example/hook?code=hush',
	events: ['invoice-ready', 'test-created'],
	signatureInOwnHeader: false,
};

function joiner(number, changes = {}) {
	return {
		root: 'https://automation.partner.example/n8n',
		endpoint: changes.isTest ? 'webhook-test' : 'webhook',
		webhookId: guid(`trigger ${number}`),
		instance: 'instance',
		isTest: false,
		canRelay: true,
		wantsAll: false,
		eventNames: ['invoice-ready'],
		ifRegisteredElsewhere: 'stop',
		...changes,
	};
}

const join = (current, one, gone = []) => planJoin({ current, gone, now: NOW }, one);
const leave = (current, one, now = NOW) => planLeave({ current, gone: [], now }, one);
const joinAll = (joiners, start) =>
	joiners.reduce((current, one) => join(current, one).value, start);
const holderOf = (registration) => readHolder(registration).value;

test('the limit of triggers fits in the URL with every event and a shared system, also as they leave', () => {
	const tool = {
		...OTHER_TOOL,
		url: `https://tool.example/${'x'.repeat(280)}`,
		events: EVENT_NAMES,
	};
	const joiners = Array.from({ length: MAX_TRIGGERS }, (_, number) =>
		joiner(number, { eventNames: EVENT_NAMES, ifRegisteredElsewhere: 'share' }),
	);
	const full = joinAll(joiners, tool);
	expect(holderOf(full).roster.triggers).toHaveLength(25);
	expect(join(full, joiner('one more')).problem.message).toMatch(/25 published triggers.*limit/);
	expect(
		joiners.slice(1).reduce((current, one) => leave(current, one), full).url.length,
	).toBeLessThan(2000);
});

test('a join that would make the URL too long is refused', () => {
	const tool = { ...OTHER_TOOL, url: `https://tool.example/${'x'.repeat(1500)}` };
	expect(join(tool, joiner(1, { ifRegisteredElsewhere: 'share' })).problem.message).toMatch(
		/over 1999 characters/,
	);
});

test("another n8n's roster is another holder, and so is its empty one", () => {
	const theirs = joiner(1, { root: 'https://staging.example', instance: 'staging' });
	for (const current of [joinAll([theirs]), leave(joinAll([theirs]), theirs)]) {
		expect(join(current, joiner(2)).problem.message).toMatch(
			/https:\/\/staging\.example\/webhook\/[\w-]+\/microsoft-partner-center holds it/,
		);
	}
});

test('two n8ns cannot share', () => {
	const production = joinAll([joiner(1)]);
	const staging = joiner(2, {
		root: 'https://staging.example',
		instance: 'staging',
		ifRegisteredElsewhere: 'share',
	});
	expect(join(production, staging).problem.cure).toContain('Two n8ns cannot share');
});

test.each([
	['answers nothing', false, 'mustJoin'],
	['is the n8n that this one was copied from', true, 'heldByAnother'],
])('a roster at a former address that %s', async (_, isAnother, kind) => {
	const before = joiner(1);
	const moved = joiner(1, { root: 'https://new.example', instance: 'new' });
	const dependencies = { isAnotherN8n: async () => isAnother };
	const findingFor = (knownRoots) =>
		inspect(
			joinAll([before]),
			{ ...moved, knownRoots },
			{ ...dependencies, isGone: async () => false },
		);
	expect(await findingFor([before.root])).toMatchObject({ kind });
	// An imported copy has the webhook id, and has never been at that address.
	expect(await findingFor([])).toMatchObject({ kind: 'heldByAnother' });
});

test("a test on the editor's own host joins, and leaves the production URL alone", () => {
	const current = joinAll([joiner(1), joiner(1, { isTest: true, root: 'https://editor.example' })]);
	expect(holderOf(current).lead).toMatchObject({ root: joiner(1).root, endpoint: 'webhook' });
	expect(holderOf(current).roster.triggers).toHaveLength(2);
});

test('a test set to replace only borrows the registration', () => {
	const guest = joiner(1, { isTest: true, ifRegisteredElsewhere: 'replace' });
	expect(leave(joinAll([guest], OTHER_TOOL), guest)).toEqual(OTHER_TOOL);
});

test('a trigger that can relay takes the lead from one that cannot', () => {
	const alone = joinAll([joiner(1, { canRelay: false })]);
	expect(holderOf(join(alone, joiner(2)).value).lead.webhookId).toBe(joiner(2).webhookId);
	expect(join(alone, joiner(2, { canRelay: false })).problem.cure).toContain('relayBaseUrl');
});

test('a roster of a newer format is not overwritten unless the user says replace', () => {
	const current = joinAll([joiner(1)]);
	const newer = { ...current, url: current.url.replace('roster=1', 'roster=2') };
	expect(join(newer, joiner(2, { ifRegisteredElsewhere: 'share' })).problem.message).toContain(
		'newer format',
	);
	expect(leave(newer, joiner(1))).toBeUndefined();
	expect(join(newer, joiner(2, { ifRegisteredElsewhere: 'replace' })).ok).toBe(true);
});

test('no edit of a roster crashes its reader, or yields a webhook id that could leave its segment', () => {
	const { url } = joinAll([joiner(1), joiner(2, { webhookId: 'named_id' })], undefined);
	const insert = fc.oneof(
		fc.string({ unit: 'binary' }),
		fc.constantFrom('/', '..', '%2F', '%2e%2e', '.p~n..~', '&m='),
	);
	const property = fc.property(
		fc.integer({ min: url.indexOf('?'), max: url.length }),
		fc.nat(8),
		insert,
		(at, cut, text) => {
			const { value } = decodeRoster(url.slice(0, at) + text + url.slice(at + cut));
			for (const { webhookId } of value?.triggers ?? []) expect(webhookId).toMatch(WEBHOOK_ID);
		},
	);
	fc.assert(property, { numRuns: 2000 });
});
