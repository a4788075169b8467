const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { fc } = require('../helpers');
const { NEVER_SENT, SENTENCES, excusesFor } = require('./excuses');
const { Player, calm, rough } = require('./history');
const { MINUTE, inWorld, isItemOf } = require('./world');

const HISTORIES = Number(process.env.HISTORIES ?? 30);
const DAY = 24 * 60 * MINUTE;

/** Each kind of report, and the faults that make it true. */
const KINDS = [
	{ words: /used to answer/, faults: ['tunnelDown', 'probesRefused'] },
	{ words: /cannot reach itself/, faults: ['tunnelDown', 'probesRefused'] },
	{ words: /holds it/, faults: ['takenOver'] },
	{ words: /in a row were refused/, faults: ['certificateMoved'] },
	{ words: /No role/, faults: ['credentialRefused'] },
	{ words: /Partner Center failed/, faults: ['apiDown'] },
	{ words: /could not start the workflow/, faults: ['storageFull'] },
	{ words: /n8n was overloaded/, faults: ['storageFull', 'overloaded'] },
	{
		words: /did not lead to this trigger/,
		faults: ['apiDown', 'apiHangs', 'signInEnded', 'takenOver'],
	},
	{ words: /count as old/, faults: ['apiDown', 'apiHangs'] },
	{ words: /did not answer in time/, faults: ['apiHangs'] },
];
const kindOf = ({ message }) => KINDS.find(({ words }) => words.test(message));

/** The time that a report tells its owner. One that is open lasts until its cause has ended, and a check has mended that. */
function spanOf({ spells, interval }, report) {
	const [, start, end] =
		/(?:since|from) ([\d-]+ [\d:]+) UTC(?: to ([\d-]+ [\d:]+) UTC)?/.exec(report.message) ?? [];
	const [from, to] = [start, end].map((time) => Date.parse(`${time}Z`));
	if (end) return { from, to };
	let endedAt = -Infinity;
	// A cause that is back before the next check has never ended, for all that the trigger can see.
	for (const spell of spells.filter(({ fault }) => kindOf(report).faults.includes(fault)))
		if (spell.from <= Math.max(report.at, endedAt + interval)) endedAt = spell.to;
	return { from, to: endedAt + interval + MINUTE };
}

/** The span must hold the event, or an attempt to deliver it. */
function isReported(played, { reports }, event) {
	const times = [event.at, ...event.deliveries.flatMap(({ from, to }) => [from, to])];
	return reports.some((report) => {
		if (/count as old/.test(report.message))
			return event.invoiceId !== undefined && report.message.includes(event.invoiceId);
		const { from, to } = spanOf(played, report);
		return times.some((time) => from <= time && time <= to);
	});
}

/** Gives what became of each event that the workflow was owed. */
function fatesOf(played, workflow, { mayReport }) {
	return played.events
		.filter(({ owedTo }) => owedTo.includes(workflow))
		.flatMap((event) => {
			const items = workflow.items.filter(
				(item) => item.tenant === event.tenant && isItemOf(event, item),
			);
			assert.ok(items.length <= 1, `${workflow.id} has had this twice: ${event.body}`);
			if (items.length === 1) return items[0].isRelayed ? 'relay' : items[0].source;
			const excuses = excusesFor(played, workflow, event);
			if (excuses[0] !== NEVER_SENT && mayReport && isReported(played, workflow, event))
				return 'reported';
			assert.ok(
				excuses.length > 0,
				`${workflow.id} has lost this in silence: ${event.body} ${JSON.stringify([event.deliveries, played.spells.map(({ fault, from, to }) => [fault, from, to]), workflow.reports.map(({ at, message }) => [at, message.slice(0, 110)])])}`,
			);
			return excuses[0];
		});
}

/** A late webhook cannot be told from a prompt one, so only Catch Up is held to the start. */
function checkNothingIsFalse({ events }, workflow) {
	for (const item of workflow.items) {
		const isTrue = events.some(
			(event) =>
				event.tenant === item.tenant &&
				isItemOf(event, item) &&
				(item.source === 'webhook' || [...event.owedTo, ...event.keptFor].includes(workflow)),
		);
		assert.ok(
			isTrue,
			`${workflow.id} has had an old or foreign event: ${JSON.stringify(item.raw)}`,
		);
	}
}

function checkNothingCriesWolf({ spells }, { id, reports }) {
	const lastOf = new Map();
	for (const report of reports) {
		const kind = kindOf(report);
		const causes = spells.filter(
			({ fault, from }) => kind?.faults.includes(fault) && from <= report.at,
		);
		assert.ok(causes.length > 0, `${id} has a report without a cause: ${report.message}`);
		// A fault that has ended and comes again is a new condition, and so is any after a restart or an edit.
		const condition = [KINDS.indexOf(kind), causes.length, report.timer].join();
		const isRepeat = report.at - (lastOf.get(condition) ?? -Infinity) < DAY;
		assert.ok(
			!isRepeat || /overloaded/.test(report.message),
			`${id} has this twice in a day: ${report.message}`,
		);
		lastOf.set(condition, report.at);
	}
}

/** Plays the histories, and prints and gives how many events had each fate. */
async function play(history, numRuns, rules) {
	const counts = {};
	const seen = new Set();
	const property = fc.asyncProperty(history, async (one) => {
		const played = await inWorld((world) => new Player(world, one.everyMinutes).play(one));
		for (const workflow of played.world.n8n.workflows) {
			for (const fate of fatesOf(played, workflow, rules)) counts[fate] = (counts[fate] ?? 0) + 1;
			checkNothingIsFalse(played, workflow);
			checkNothingCriesWolf(played, workflow);
			for (const report of workflow.reports) seen.add(kindOf(report));
		}
		if (played.world.clock.now() - played.start > 5 * DAY) seen.add('a week');
	});
	await fc.assert(property, { numRuns, unbiased: true, endOnFailure: !process.env.SHRINK });
	const lines = Object.entries(counts).map(
		([fate, count]) => `${String(count).padStart(6)} ${fate}\n`,
	);
	process.stdout.write(`The events of ${numRuns} histories:\n${lines.join('')}`);
	return { counts, seen };
}

test('each excuse is a sentence of the manual', () => {
	const manual = fs.readFileSync(path.join(__dirname, '../../../docs/registration.md'), 'utf8');
	expect(SENTENCES.filter((sentence) => !manual.includes(`- ${sentence}`))).toEqual([]);
});

test('where no fault excuses anything, every event that Microsoft sends or logs arrives once', async () => {
	const { counts } = await play(calm, 2 * HISTORIES, { mayReport: false });
	expect(Object.keys(counts).sort()).toEqual([NEVER_SENT, 'catchUp', 'relay', 'webhook']);
	// With fewer, a fault that drops one in a hundred could pass.
	for (const way of ['webhook', 'relay', 'catchUp'])
		expect(counts[way]).toBeGreaterThan(15 * HISTORIES);
}, 3_600_000);

test('over simulated weeks nothing is missed in silence, nothing is false, and nothing cries wolf', async () => {
	const { seen } = await play(rough, HISTORIES, { mayReport: true });
	// Otherwise the histories have shown little.
	expect([...seen]).toEqual(expect.arrayContaining(['a week', KINDS[0], KINDS[7], KINDS[8]]));
}, 3_600_000);
