const { VirtualClock, clientWith, reply, source } = require('../helpers');

const { Problem, attempt } = source('plumbing/common/problem');
const { Ledger } = source('plumbing/writes/ledger');
const { Writer } = source('plumbing/writes/writer');

const BROKEN = { reason: 'the connection broke', neverSent: false };
const throttled = (seconds) => reply(429, '', { 'retry-after': String(seconds) });
const RUN = { executionId: '1', node: 'node', index: 0 };
const TOOL = { node: 'tool' };

/** A counter that a write raises by one. Each fate is [the answer, after how many seconds it is made, if at all]. */
function counter(...fates) {
	const clock = new VirtualClock();
	const [start, ledger] = [clock.now(), new Ledger(clock)];
	const world = {
		value: 0,
		isDown: false,
		sends: [],
		reads: [],
		answers: [],
		ledger,
		clock,
		seconds: () => Math.round((clock.now() - start) / 1000),
	};
	world.client = clientWith(
		({ method, body, headers }) => {
			if (method === 'GET')
				return (
					world.reads.push(world.seconds()) &&
					(world.isDown ? reply(403) : reply(200, { value: world.value }))
				);
			const [answer, madeAfter, then] = fates.shift() ?? [reply(200), 0];
			world.sends.push({ at: world.seconds(), id: headers['MS-RequestId'], value: Number(body) });
			const make = () => (world.value = Number(body));
			if (madeAfter === 0) make();
			else if (madeAfter) clock.after(1000 * madeAfter, make);
			then?.(world);
			return answer;
		},
		{ clock },
	).client;

	/** Gives what a user would see: the ending, or the words of the failure. */
	world.ask = async ({
		run = RUN,
		item = 0,
		change,
		thenFails,
		effect = 'changes',
		stopsRun = false,
		writer = new Writer(ledger, run, item),
		...write
	} = {}) => {
		const result = await clock.run(
			attempt(async () => {
				const ending = await writer.write({
					client: world.client,
					subject: 'counter',
					wanted: 'one more',
					addsUp: true,
					read: async (answer) =>
						world.answers.push(answer) && (await world.client.row({ path: '/counter' })).value,
					plan: (value) => ({
						request: { method: 'POST', path: '/counter', body: value + 1 },
						isShownBy: (now) => now === value + 1,
						maySendAgain: (now) => now === value,
						doubt: (last) => ({ message: `Not confirmed at ${last}`, cure: 'Check it.' }),
						...change,
					}),
					...write,
				});
				if (thenFails) throw new Problem('Later', 'Mend that.');
				return ending;
			}),
		);
		if (result.ok)
			return result.value.applied
				? `made ${result.value.after}`
				: `${result.value.isRepeat ? 'repeat' : 'needless'} ${result.value.after}`;
		const { message, cure, facts } = writer.explain(result.problem, { effect, stopsRun });
		return `${facts.outcome}: ${message} | ${cure}`;
	};
	world.pass = (seconds) => clock.run(clock.sleep(1000 * seconds));
	return world;
}

const MAY = 'The change may have been made, or may still be.';
const NOT_KNOWN = `notKnown: Not confirmed at 0 | ${MAY} Check it.`;
const goesDown = (world) => (world.isDown = true);
const CONFLICT = { change: { isNotNow: ({ facts }) => facts.status === 409 } };

test.each([
	['a plain write', [], {}, 'made 1', [0], 0],
	['what is so already', [], { plan: () => undefined }, 'needless 0', [], 0],
	['one that is ignored', [[reply(200)]], {}, NOT_KNOWN, [0], 10],
	[
		'one with patience of its own',
		[[reply(200)]],
		{ change: { patience: 40_000 } },
		NOT_KNOWN,
		[0],
		40,
	],
	['one that is accepted for later', [[reply(202)]], {}, NOT_KNOWN, [0], 300],
	[
		'a refusal',
		[[reply(400)]],
		{},
		/^nothingSent: .*refused.*\| Nothing was changed\. Check/,
		[0],
		0,
	],
	[
		'a refusal of a purchase',
		[[reply(403)]],
		{ effect: 'buys' },
		/\| Nothing was bought\. /,
		[0],
		0,
	],
	[
		'a refusal in words of its own',
		[[reply(400)]],
		{ change: { refusal: () => new Problem('Own', 'Words.') } },
		'nothingSent: Own | Nothing was changed. Words.',
		[0],
		0,
	],
	[
		'a refusal inside a success',
		[[reply(200)]],
		{ change: { refusalIn: () => new Problem('Inside', 'Words.') } },
		/^nothingSent: Inside/,
		[0],
		0,
	],
	...[302, 408, 500].map((status) => [
		`HTTP ${status}`,
		[[reply(status)]],
		{},
		'made 1',
		[0, 10],
		10,
	]),
	[
		'three failures',
		Array(3).fill([reply(503)]),
		{ effect: 'buys' },
		/^notKnown: Not confirmed at 0\. Partner Center failed.*\| The cart may have been bought, or may still be\. Check it\.$/,
		[0, 10, 20],
		30,
	],
	[
		'a failure that asks to wait',
		[[reply(503, '', { 'retry-after': '20' })]],
		{},
		'made 1',
		[0, 30],
		30,
	],
	[
		'a failure that asks to wait too long',
		[[reply(503, '', { 'retry-after': '121' })]],
		{},
		/^notKnown/,
		[0],
		10,
	],
	['a throttle', [[throttled(120)]], {}, 'made 1', [0, 120], 120],
	['a throttle that is too long', [[throttled(121)]], {}, /^nothingSent: .*throttling/, [0], 0],
	['three throttles', Array(3).fill([throttled(7)]), {}, /^nothingSent/, [0, 7, 14], 14],
	['a conflict', [[reply(409)]], CONFLICT, 'made 1', [0, 1], 1],
	[
		'a conflict with a pause of its own',
		[[reply(409)]],
		{ change: { ...CONFLICT.change, pause: 5000 } },
		'made 1',
		[0, 5],
		5,
	],
	[
		'a conflict and then an outage',
		[[reply(409), undefined, goesDown]],
		CONFLICT,
		/^nothingSent: .*\| Nothing was changed\. Another change/,
		[0],
		1,
	],
	[
		'a throttle after a send that may have arrived',
		[[BROKEN], [throttled(7)]],
		{},
		'made 1',
		[0, 10, 17],
		17,
	],
	['a long throttle after such a send', [[BROKEN], [throttled(121)]], {}, /^notKnown/, [0, 10], 20],
	[
		'a refusal after such a send',
		[[BROKEN], [reply(400)]],
		{},
		/^notKnown: .*Check it\.$/,
		[0, 10],
		20,
	],
	[
		'a refusal of the credential after such a send',
		[[BROKEN], [reply(401)]],
		{},
		/Check it\. Reconnect the credential/,
		[0, 10],
		20,
	],
	[
		'a lost reply and then an outage',
		[[BROKEN, undefined, goesDown]],
		{},
		/^notKnown: Not confirmed at undefined/,
		[0],
		10,
	],
	[
		"a lost reply and then somebody else's change",
		[[BROKEN, undefined, (world) => (world.value = 7)]],
		{},
		/^notKnown: Not confirmed at 7/,
		[0],
		10,
	],
	[
		'a later step that fails',
		[],
		{ thenFails: true },
		'made: A step after the change failed. Later | The change was made. Do not make the change again. Mend that.',
		[0],
		0,
	],
	[
		'the same after a purchase',
		[],
		{ thenFails: true, effect: 'buys' },
		/\| The cart was bought\. Do not/,
		[0],
		0,
	],
	[
		'the same in an operation that reads',
		[],
		{ thenFails: true, effect: 'reads' },
		/\| The change was made\. Do not/,
		[0],
		0,
	],
	[
		'a failure that knows its outcome',
		[],
		{ plan: () => Promise.reject(new Problem('Inactive', 'Wait.', { outcome: 'made' })) },
		'made: Inactive | The change was made. Wait.',
		[],
		0,
	],
])(
	'%s ends as it should, after the right sends and time',
	async (_, fates, write, ending, sentAt, seconds) => {
		const world = counter(...fates);
		expect([await world.ask(write), world.sends.map(({ at }) => at), world.seconds()]).toEqual([
			ending instanceof RegExp ? expect.stringMatching(ending) : ending,
			sentAt,
			seconds,
		]);
	},
);

test('a request id stays only while no answer has come, and a reading is told the answer', async () => {
	const world = counter([BROKEN], [reply(503)]);
	await world.ask();
	const [first, second, third] = world.sends.map(({ id }) => id);
	expect([first === second, second === third]).toEqual([true, false]);
	expect([
		world.answers[0],
		world.answers[1].refusal.facts.isTransient,
		world.answers.at(-1).reply.status,
	]).toEqual([{}, true, 200]);
	const conflict = counter([reply(409)]);
	await conflict.ask(CONFLICT);
	expect(conflict.answers[1].refusal.facts.status).toBe(409);
});

test('a change that is awaited is read ever less often, but every ten seconds', async () => {
	const world = counter([reply(202)]);
	await world.ask();
	expect(world.reads.length).toBeGreaterThan(30);
	expect(world.reads.length).toBeLessThan(40);
});

const LATE = [reply(200), 15];
const LOST = Array(3).fill([reply(503)]);
const [SECOND_ITEM, NEXT_RUN, ELSEWHERE] = [
	{ item: 1 },
	{ run: { ...RUN, index: 1 } },
	{ run: { ...RUN, executionId: '2' } },
];
const SENT_NOTHING = `notKnown: Not confirmed at 0 | ${MAY} An earlier item asked for that, and this one sent nothing. Check it.`;

test.each([
	['a retry of what was made', [], {}, 'made 1', 1],
	['a retry of what shows late', [LATE], {}, 'made 1', 1],
	['a retry of what was lost', LOST, {}, 'made 1', 4],
	[
		"a retry after somebody else's change",
		[[BROKEN, undefined, (world) => (world.value = 7)]],
		{},
		expect.stringMatching(/^notKnown: Not confirmed at 7/),
		1,
	],
	[
		'such a retry of what does no harm twice',
		[[BROKEN, undefined, (world) => (world.value = 7)]],
		{ addsUp: false },
		'made 8',
		2,
	],
	['another item after what was made', [], SECOND_ITEM, 'made 2', 2],
	['another item after what shows late', [LATE], SECOND_ITEM, 'made 2', 2],
	['another item after a doubt', LOST, SECOND_ITEM, SENT_NOTHING, 3],
	[
		"another item after a doubt and somebody else's change",
		[[BROKEN, undefined, (world) => (world.value = 7)]],
		SECOND_ITEM,
		expect.stringContaining('sent nothing'),
		1,
	],
	['another item that does no harm twice', LOST, { ...SECOND_ITEM, addsUp: false }, 'made 1', 4],
	['another request of the same item', [], { wanted: 'another' }, 'made 2', 2],
	['a loop after what was made', [], NEXT_RUN, 'made 2', 2],
	['a loop after what shows late', [LATE], NEXT_RUN, 'repeat 1', 1],
	['a loop after a doubt', LOST, NEXT_RUN, SENT_NOTHING, 3],
	[
		"a loop after a doubt and somebody else's change",
		[[BROKEN, undefined, (world) => (world.value = 7)]],
		NEXT_RUN,
		expect.stringContaining('sent nothing'),
		1,
	],
	['another node after what was made', [], { run: { ...RUN, node: 'other' } }, 'made 2', 2],
	['another execution after a doubt', LOST, ELSEWHERE, 'made 1', 4],
])('%s', async (_, fates, second, ending, sendCount) => {
	const world = counter(...fates);
	await world.ask();
	expect([await world.ask(second), world.sends.length]).toEqual([ending, sendCount]);
});

test('a repeat is told once, and what is made needs no reading', async () => {
	const world = counter(LATE);
	await world.ask();
	expect([await world.ask(NEXT_RUN), await world.ask({ run: { ...RUN, index: 2 } })]).toEqual([
		'repeat 1',
		'made 2',
	]);
	world.isDown = true;
	expect(await world.ask()).toBe('made 1');
});

test("a reading proves no unanswered write that a rival's would look like, for an hour", async () => {
	async function after(seconds, fate, rival = [reply(200)]) {
		const world = counter(rival, fate);
		await world.ask();
		await world.pass(seconds);
		return await world.ask(ELSEWHERE);
	}
	expect([
		await after(3589, [BROKEN, 0]),
		await after(3590, [BROKEN, 0]),
		await after(0, [reply(200), 0]),
		await after(0, [BROKEN, 0], [reply(200), 0]),
	]).toEqual([
		expect.stringMatching(/^notKnown: Not confirmed at 1/),
		'made 1',
		'made 1',
		'made 2',
	]);
	const world = counter([reply(200), undefined, (one) => (one.value = 5)], [BROKEN, 0]);
	await world.ask();
	expect(await world.ask(ELSEWHERE)).toBe('made 6');
});

test('a write that another has overtaken is not sent again', async () => {
	const world = counter(...LOST, [reply(200)]);
	await world.ask();
	await world.ask(ELSEWHERE);
	expect([await world.ask(), world.sends.length]).toEqual([NOT_KNOWN, 4]);
});

test('a failure in another step admits each write that is open', async () => {
	const world = counter(...LOST);
	await world.ask();
	world.isDown = true;
	const admitted = expect.stringMatching(
		/^notKnown: Not confirmed at undefined\. Partner Center refused/,
	);
	expect([
		await world.ask(),
		await world.ask(NEXT_RUN),
		await world.ask({ ...NEXT_RUN, wanted: 'another' }),
		await world.ask(SECOND_ITEM),
	]).toEqual([admitted, admitted, ...Array(2).fill(expect.stringMatching(/^nothingSent/))]);
});

test("the one error of a run speaks for the other items' writes", async () => {
	const refuse = {
		item: 30,
		stopsRun: true,
		wanted: 'another',
		plan: () => Promise.reject(new Problem('No', 'Mend it.')),
	};
	async function after(items, ...fates) {
		const world = counter(...fates);
		await world.ask({
			...NEXT_RUN,
			item: 99,
			subject: 'other',
			wanted: 'earlier',
			plan: () => undefined,
		});
		for (const item of items) await world.ask({ item, addsUp: false });
		return [
			await world.ask(refuse),
			await world.ask({ ...refuse, stopsRun: false }),
			await world.ask({ ...refuse, ...NEXT_RUN }),
		];
	}
	const [alone, opening, again] = [
		'nothingSent: No | Nothing was changed. Mend it.',
		'nothingSent: No | Nothing was changed for this item. Mend it.',
		'Leave out what is done when you run the workflow again.',
	];
	expect(await after([10, 2])).toEqual([
		`${opening} The change was made for items 2, 10. ${again}`,
		alone,
		alone,
	]);
	expect((await after([3], [reply(200)]))[0]).toBe(
		`${opening} The change may have been made for item 3. ${again}`,
	);
	expect((await after([...Array(22).keys()]))[0]).toContain(', 18, 19 and 2 more. Leave');
	expect((await after([...Array(20).keys()]))[0]).toContain(', 18, 19. Leave');
	const world = counter();
	await world.ask();
	expect(await world.ask({ item: 1, thenFails: true, stopsRun: true })).toContain(
		'| The change was made. Do not make the change again. Mend that. The change was made for item 0. Leave',
	);
});

test("a tool's write belongs to whoever asks for the same, until it is reported or an hour has passed", async () => {
	const world = counter(
		LATE,
		[reply(200), 0],
		[reply(200), 0],
		[BROKEN, undefined, (one) => (one.value = 7)],
	);
	const call = (more) => world.ask({ run: TOOL, ...more });
	expect([await call(), await call(), await call(), await call({ thenFails: true })]).toEqual([
		NOT_KNOWN,
		'made 1',
		'made 2',
		expect.stringMatching(/^made: /),
	]);
	await call();
	const outcomeOf = (more) =>
		call({ read: () => Promise.reject(new Problem('Down', 'Wait.')), ...more }).then(
			(words) => words.split(':')[0],
		);
	expect([await outcomeOf(), await outcomeOf({ wanted: 'another' })]).toEqual([
		'notKnown',
		'nothingSent',
	]);
	expect(
		new Writer(world.ledger, TOOL, 0).explain(new Problem('Early', 'Wait.'), { effect: 'changes' })
			.facts.outcome,
	).toBe('notKnown');
	await world.pass(3600);
	expect(await call()).toBe('made 8');
});

test('the end of a run lets go of what it has reported, but not of a doubt, of another run, or of what outlasts it', async () => {
	const world = counter([reply(200), 0], [reply(200), 0], [reply(200), 0], [reply(200)]);
	const lastMade = (subject) =>
		new Writer(world.ledger, RUN, 0).lastMade(world.client, subject)?.after;
	await world.ask({ subject: 'plain' });
	await world.ask({ subject: 'cart', outlastsRun: true });
	await world.ask(NEXT_RUN);
	await world.ask({ item: 1 });
	expect(['plain', 'cart', 'counter'].map(lastMade)).toEqual([1, 2, undefined]);
	world.ledger.end(RUN, { hasFailed: false });
	expect([
		['plain', 'cart'].map(lastMade),
		world.ledger.ofExecution(RUN).map(({ item, run }) => [item, run.index]),
	]).toEqual([
		[undefined, 2],
		[
			[0, 1],
			[1, 0],
		],
	]);
	world.ledger.end(NEXT_RUN.run, { hasFailed: false });
	expect(await world.ask({ item: 1 })).toBe('made 4');
});

test.each([
	[reply(200), 'notKnown'],
	[reply(500), 'notKnown'],
	[reply(400), 'nothingSent'],
])(
	'a write that its caller checks is admitted unless it was refused (%#)',
	async (answer, outcome) => {
		const { client, ledger, clock } = counter([answer]);
		const writer = new Writer(ledger, RUN, 0);
		const sent = await clock.run(
			attempt(() =>
				writer.send(
					client,
					{ method: 'POST', path: '/counter', body: 1 },
					{ message: 'Unsure', cure: 'Look.' },
				),
			),
		);
		const { message, facts } = writer.explain(new Problem('Later', 'Wait.'), { effect: 'changes' });
		expect([sent.ok, facts.outcome, message]).toEqual([
			answer.status === 200,
			outcome,
			outcome === 'notKnown' ? 'Unsure. Later' : 'Later',
		]);
	},
);

test("a first send that lands long after its repeat proves no other item's lost request", async () => {
	const world = counter([BROKEN, 15], [reply(200), 0], [BROKEN], [BROKEN], [BROKEN]);
	expect(await world.ask()).toBe('made 1');
	world.ledger.end(RUN, { hasFailed: false });
	world.value = 0;

	expect(await world.ask({ run: { ...RUN, executionId: '2' } })).toMatch(/^notKnown/);
	expect(world.value).toBe(1);
});

test.each([
	['was made at once', [[reply(200), 0]], 'made 1'],
	['was refused when it was repeated', [[BROKEN, 15], [reply(400)]], 'made 1'],
	[
		'had no answer when it was repeated',
		[[BROKEN], [BROKEN, 0]],
		expect.stringMatching(/^notKnown/),
	],
])(
	'an earlier write that %s is a rival only if one of its sends can still land',
	async (_, fates, ending) => {
		const world = counter(...fates, [BROKEN, 0]);
		expect(await world.ask()).toBe('made 1');
		world.value = 0;
		expect(await world.ask({ run: { ...RUN, executionId: '2' } })).toEqual(ending);
	},
);

test('a write is not sent again while it cannot be read, whatever its plan would allow', async () => {
	const world = counter([BROKEN, undefined, goesDown]);
	expect(await world.ask({ change: { maySendAgain: () => true } })).toMatch(/^notKnown/);
	expect(world.sends).toHaveLength(1);
});

test("a refusal stands, even where somebody else's change would make the write needless", async () => {
	const world = counter([reply(400), 0]);
	const plan = (value) =>
		value === 0 ? { request: { method: 'POST', path: '/counter', body: 1 } } : undefined;
	expect(await world.ask({ plan })).toMatch(/^nothingSent/);
});
