const { reply, source } = require('./helpers');

const { EventMemory } = source('trigger/relay/eventMemory');
const { OwnRoutes, PROBE_HEADER, RECEIPT } = source('trigger/relay/ownRoutes');
const { relayEvent } = source('trigger/relay/relay');
const { MAX_WAITING, RelayQueues } = source('trigger/relay/relayQueue');
const { shortHash } = source('trigger/registration/roster');
const { encodeRoster } = source('trigger/registration/rosterFormat');
const { SharedConfirmations } = source('trigger/relay/sharedConfirmation');

const NOW = 1_000_000;
const trigger = (webhookId, changes) => ({
	webhookId,
	isTest: false,
	canRelay: true,
	events: 'all',
	...changes,
});

function relayWhole(triggers, post, changes) {
	const self = {
		root: 'https://n8n.example',
		endpoint: 'webhook',
		webhookId: 'lead',
		isTest: false,
	};
	return relayEvent(
		{ triggers },
		{
			event: { eventId: 'id', eventName: 'a' },
			message: {},
			self,
			now: NOW,
			memory: new EventMemory(9),
			post,
			queues: new RelayQueues(),
			routes: new OwnRoutes(self, { editorUrl: self.root }, post),
			...changes,
		},
	);
}

const relay = async (...args) => (await relayWhole(...args)).misses.map(({ text }) => text);

test.each([
	['a trigger', {}, 1],
	['a leaver within its minute', { leftAt: NOW - 59_000 }, 1],
	['a leaver after its minute', { leftAt: NOW - 60_000 }, 0],
	['an editor test', { isTest: true }, 0],
])('a 404 is a miss only from those who are awaited: %s', async (_, changes, misses) => {
	expect(
		await relay([trigger('other', changes)], async () => reply(404, 'is not registered')),
	).toHaveLength(misses);
});

test("a login page's 200 is not taken for a receipt", async () => {
	expect(await relay([trigger('other')], async () => reply(200, 'Sign in'))).toEqual([
		expect.stringContaining('relayBaseUrl'),
	]);
});

test.each([
	['n8n', '{"code":0,"message":"There was a problem"}', /could not start its workflow$/],
	['a proxy', 'Unable to connect', /HTTP 500.*relayBaseUrl/],
])('a 500 from %s is told apart', async (_, text, reason) => {
	expect(await relay([trigger('other')], async () => reply(500, text))).toEqual([
		expect.stringMatching(reason),
	]);
});

test('triggers are called side by side, once each, and never the lead itself', async () => {
	const called = [];
	let release;
	const allCalled = new Promise((resolve) => (release = resolve));
	await relay(
		['lead', 'b', 'c', 'b'].map((id) => trigger(id)),
		async ({ url }) => {
			if (called.push(url.split('/')[4]) === 2) release();
			await allCalled;
			return reply(200, RECEIPT);
		},
	);
	expect(called).toEqual(['b', 'c']);
});

describe('a busy n8n', () => {
	const TIMED_OUT = { reason: 'it timed out', timedOut: true };

	test('four relays run at a time, a retry joins its relay, and past the bound it is refused at once', async () => {
		const shared = { queues: new RelayQueues(), memory: new EventMemory(1000) };
		let [running, most, calls, open] = [0, 0, 0];
		const gate = new Promise((resolve) => (open = resolve));
		const post = async () => {
			[most, calls] = [Math.max(most, ++running), calls + 1];
			await gate;
			running--;
			return reply(200, RECEIPT);
		};
		const send = (eventId) =>
			relay([trigger('other')], post, { ...shared, event: { eventId, eventName: 'a' } });
		const ids = Array.from({ length: MAX_WAITING + 4 }, (_, index) => String(index));
		const pending = ['0', '1', ...ids].map(send);
		expect(await send('one too many')).toEqual([expect.stringContaining('too many events')]);
		open();
		expect((await Promise.all(pending)).flat()).toEqual([]);
		expect([most, calls]).toEqual([4, ids.length]);
	});

	test.each([
		['answers a probe', reply(200, RECEIPT), /n8n is busy, and did not answer in time$/],
		['answers nothing', TIMED_OUT, /because it timed out$/],
	])(
		'a time-out counts as load, and no setting is blamed, when n8n %s',
		async (_, probed, words) => {
			const post = async ({ headers }) => (headers[PROBE_HEADER] ? probed : TIMED_OUT);
			expect((await relayWhole([trigger('other')], post)).misses).toEqual([
				{ text: expect.stringMatching(words), overloaded: 'other' },
			]);
		},
	);
});

test('the memory of events is bounded', () => {
	const memory = new EventMemory(2);
	expect(['a', 'a', 'b', 'c', 'b', 'a'].map((id) => memory.claim(id, 'receiver'))).toEqual([
		true,
		false,
		true,
		true,
		false,
		true,
	]);
});

describe("confirming the other system's address", () => {
	const shared = { url: 'https://tool.example/', events: [shortHash('a')] };
	const registration = {
		url: `https://n8n.example/webhook/lead/microsoft-partner-center?${encodeRoster({ instance: 'i', triggers: [], shared })}`,
	};
	let now, reads, isDown, confirmations;
	const confirm = (changes) =>
		confirmations.confirm(
			{ credentialId: 'c', url: shared.url, eventName: 'a', ...changes },
			async () => {
				reads++;
				if (isDown) throw new Error('down');
				return registration;
			},
		);

	beforeEach(() => {
		[now, reads, isDown, confirmations] = [0, 0, false, new SharedConfirmations(() => now)];
	});

	test('another address or event is denied, and cannot make us read more than once in five seconds', async () => {
		expect(await confirm({ url: 'https://evil.example/' })).toBe('denied');
		expect(await confirm({ eventName: 'b' })).toBe('unknown');
		expect([await confirm(), reads]).toEqual(['confirmed', 1]);
	});

	test('in an outage the last reading stands, and without one nothing is confirmed', async () => {
		await confirm();
		[now, isDown] = [600_000, true];
		expect([await confirm(), await confirm({ credentialId: 'other' }), reads]).toEqual([
			'confirmed',
			'unknown',
			3,
		]);
	});
});
