const assert = require('node:assert/strict');
const { fc } = require('../helpers');
const { Player, history } = require('./history');
const { MINUTE, inWorld, isItemOf } = require('./world');

const HISTORIES = Number(process.env.HISTORIES ?? 50);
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
	{ words: /count as old/, faults: ['apiDown'] },
];
const kindOf = ({ message }) => KINDS.find(({ words }) => words.test(message));
const overlaps = (one, other) => one.from <= other.to && other.from <= one.to;

/** How many checks a fault that makes the trigger deaf must last to be seen. */
const CHECKS_TO_SEE = {
	tunnelDown: 5,
	takenOver: 2,
	certificateMoved: 0,
	storageFull: 0,
	overloaded: 0,
};

/** An overload shows only in a delivery that a trigger saw, and that never came again. */
function leftASign(events, { wasFelt }, tenant) {
	const body = wasFelt.find(({ sender }) => sender === tenant)?.body.toString();
	const felt = events.find((one) => one.tenant === tenant && one.body === body);
	return felt?.deliveries.every(({ statuses }) => !statuses.includes(200));
}

/** The losses that the manual admits under "What can still be lost". */
function isAdmittedLoss({ events, spells, everyMinutes }, workflow, event) {
	const interval = everyMinutes * MINUTE;
	const later = spells.filter(({ to }) => to >= event.at);
	const isUnwanted = later.some(
		(one) => one.workflow === workflow && one.dropped.includes(event.eventName),
	);
	if (isUnwanted) return true;
	if (workflow.parameters.options.catchUp && event.listedAt) return false;
	return event.deliveries.every((delivery) =>
		later
			.filter((spell) => overlaps(spell, delivery))
			.some((spell) => {
				if (['restart', 'mending'].includes(spell.fault)) return true;
				if (spell.fault === 'overloaded' && !leftASign(events, spell, event.tenant)) return true;
				// What a process has to report ends with it.
				const waiting = { from: spell.from, to: spell.to + 60 * MINUTE + 4 * interval };
				const isForgotten = spells.some((one) => one.fault === 'restart' && overlaps(one, waiting));
				return (
					spell.fault in CHECKS_TO_SEE &&
					(isForgotten || spell.to - spell.from < CHECKS_TO_SEE[spell.fault] * interval)
				);
			}),
	);
}

function isCovered({ spells }, { reports }, event) {
	const causes = spells.filter((spell) => event.deliveries.some((one) => overlaps(spell, one)));
	return reports.some((report) =>
		event.invoiceId && /count as old/.test(report.message)
			? report.at > event.at
			: causes.some(
					({ fault, from }) =>
						kindOf(report).faults.includes(fault) &&
						report.at >= from - (fault === 'overloaded' || fault === 'storageFull' ? 0 : DAY),
				),
	);
}

function checkNothingIsMissed(played, workflow) {
	for (const event of played.events.filter(({ owedTo }) => owedTo.includes(workflow))) {
		const count = workflow.items.filter(
			(item) => item.tenant === event.tenant && isItemOf(event, item),
		).length;
		assert.ok(count <= 1, `${workflow.id} has had this twice: ${event.body}`);
		const isAccountedFor =
			count === 1 || isCovered(played, workflow, event) || isAdmittedLoss(played, workflow, event);
		assert.ok(
			isAccountedFor,
			`${workflow.id} has lost this in silence: ${event.body} ${JSON.stringify(event.deliveries)}`,
		);
	}
}

/** A late webhook cannot be told from a prompt one, so only Catch Up is held to the start. */
function checkNothingIsFalse({ events }, workflow) {
	for (const item of workflow.items) {
		const isTrue = events.some(
			(event) =>
				event.tenant === item.tenant &&
				isItemOf(event, item) &&
				(item.source === 'webhook' || event.owedTo.includes(workflow)),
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

test('over simulated weeks nothing is missed, nothing is false, and nothing cries wolf', async () => {
	const seen = new Set();
	const property = fc.asyncProperty(history, async (one) => {
		const played = await inWorld((world) => new Player(world, one.everyMinutes).play(one));
		for (const workflow of played.world.n8n.workflows) {
			checkNothingIsMissed(played, workflow);
			checkNothingIsFalse(played, workflow);
			checkNothingCriesWolf(played, workflow);
			for (const { source } of workflow.items) seen.add(source);
			for (const report of workflow.reports) seen.add(kindOf(report));
		}
		if (played.world.clock.now() - played.start > 5 * DAY) seen.add('a week');
	});
	await fc.assert(property, { numRuns: HISTORIES, unbiased: true });
	// Otherwise the histories have shown little.
	expect([...seen]).toEqual(
		expect.arrayContaining(['webhook', 'catchUp', 'a week', KINDS[0], KINDS[7]]),
	);
}, 3_600_000);
