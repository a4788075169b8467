const { fixedWindow, slidingWindow } = require('../simulator/throttle');
const { VirtualClock, clientWith, reply, source } = require('./helpers');

const { collect, inOrder, LOOK_AHEAD } = source('plumbing/common/inOrder');

// Microsoft does not say how it counts, so the pacer must do well under each usual way.
const LIMITERS = {
	'a sliding window': (limit) => slidingWindow(limit, 1000),
	'a fixed window': (limit) => fixedWindow(limit, 1000),
	'a token bucket': (limit) => {
		let [tokens, last] = [limit, 0];
		return (now) => {
			tokens = Math.min(limit, tokens + ((now - last) * limit) / 1000);
			last = now;
			return tokens < 1 ? 1 : (tokens--, 0);
		};
	},
};

async function sweep(limiter, { calls = 500, offset = 0, refusalTime = 200 } = {}) {
	const clock = new VirtualClock();
	clock.time += offset;
	const started = clock.now();
	const { client, sent } = clientWith(
		async ({ url }) => {
			const wait = limiter(clock.now());
			await clock.sleep(wait ? refusalTime : 200);
			return wait ? reply(429, '', { 'retry-after': String(wait) }) : reply(200, { url });
		},
		{ clock },
	);
	const numbers = Array.from({ length: calls }, (_, number) => number);
	const rows = await clock.run(
		collect(inOrder(numbers, LOOK_AHEAD, (number) => client.row({ path: `/${number}` }))),
	);
	expect(rows.map(({ url }) => url)).toEqual(
		numbers.map((number) => `https://api.example/${number}`),
	);
	return { seconds: (clock.now() - started) / 1000, throttled: 1 - calls / sent.length, sent };
}

describe.each(Object.keys(LIMITERS))('on a virtual clock, against %s', (name) => {
	test.each([10, 25, 50])('500 calls stay near the floor of %i a second', async (limit) => {
		for (const offset of [0, 250, 500, 750]) {
			for (const refusalTime of [5, 200]) {
				const { seconds, throttled } = await sweep(LIMITERS[name](limit), { offset, refusalTime });
				expect(seconds / (500 / limit)).toBeLessThan(1.25);
				expect(throttled).toBeLessThan(0.1);
			}
		}
	});
});

describe.each([
	['sliding', (limit) => slidingWindow(limit, 60_000)],
	['fixed', (limit) => fixedWindow(limit, 60_000)],
])("on a virtual clock, against Microsoft's limit as a %s minute", (_, limiter) => {
	test.each([
		[500, 960],
		[500, 2900],
		[100, 480],
	])(
		'with %i a minute, %i calls take little longer than the windows that they need',
		async (limit, calls) => {
			const floor = 60 * (Math.ceil(calls / limit) - 1);
			for (const offset of [0, 20_000, 55_500, 58_000]) {
				for (const refusalTime of [5, 200]) {
					const { seconds, throttled } = await sweep(limiter(limit), {
						calls,
						offset,
						refusalTime,
					});
					expect(seconds / floor).toBeLessThan(1.2);
					expect(throttled).toBeLessThan(0.1);
				}
			}
		},
	);
});

test('after a 429 no call starts until Retry-After has passed', async () => {
	let calls = 0;
	const { sent } = await sweep(() => (++calls === 40 ? 7 : 0), { calls: 100, refusalTime: 5 });
	const refusedAt = sent[39].at + 5;
	expect(sent.filter(({ at }) => at > refusedAt && at < refusedAt + 7000)).toEqual([]);
});

test('a stray burst of 429s does not slow a long run for good', async () => {
	let calls = 0;
	const { seconds } = await sweep(() => (++calls <= 27 ? 1 : 0), { calls: 3000 });
	// At the five calls a second that were accepted, the run would take 600 seconds.
	expect(seconds).toBeLessThan(200);
});
