const { MINUTE } = require('./world');

const DAY = 24 * 60 * MINUTE;
/** Partner Center's ten attempts, in the simulator. */
const ATTEMPTS_LAST = 9 * MINUTE;
const TURN_AWAY = ['overloaded', 'storageFull', 'certificateMoved'];
const HOLD_UP_CATCH_UP = [
	'apiDown',
	'apiHangs',
	'credentialRefused',
	'storageFull',
	'restart',
	'edit',
];

const overlaps = (one, other) => one.from <= other.to && other.from <= one.to;
const isLoggedFor = (workflow, event) =>
	workflow.parameters.options.catchUp && event.listedAt !== undefined;
const spellsOf = ({ spells }, ...faults) => spells.filter(({ fault }) => faults.includes(fault));

/** When Catch Up has had two undisturbed checks for it. */
function recoveredBy(played, { listedAt }) {
	let window = { from: listedAt, to: listedAt + 2 * played.interval };
	for (const spell of spellsOf(played, ...HOLD_UP_CATCH_UP))
		if (overlaps(spell, window))
			window = { from: spell.to, to: Math.max(window.to, spell.to + 2 * played.interval) };
	return window.to;
}

function splitAtRestarts(played, { from, to }) {
	const restarts = spellsOf(played, 'restart').filter((one) => from < one.from && one.from < to);
	const cuts = [from, ...restarts.map((one) => one.from), to];
	return cuts.slice(1).map((end, index) => ({ from: cuts[index], to: end }));
}

function reportedBy(played, { to }) {
	let last = to;
	for (const spell of spellsOf(played, ...TURN_AWAY))
		if (spell.from <= last + 3 * played.interval) last = Math.max(last, spell.to);
	return last + 3 * played.interval;
}

/** An overload shows only in a delivery that a trigger saw. */
function leftASign({ events }, { wasFelt }, workflow, { tenant }) {
	const body = wasFelt.find(({ sender }) => sender === tenant)?.body.toString();
	const felt = events.find((one) => one.tenant === tenant && one.body === body);
	return felt?.deliveries.every(({ statuses }) => !statuses.includes(200));
}

/**
 * The sentences of "What can still be lost" in docs/registration.md. `spans` gives the times in which
 * a sentence holds. A delivery is excused only if its last attempt falls into one of them.
 */
const LOST_ON_THE_WAY = [
	{
		sentence: 'n8n is down until Partner Center has made its last attempt.',
		spans: (played) => spellsOf(played, 'restart'),
	},
	{
		sentence:
			"n8n's public address is silent for the last attempt, and it answers again or n8n restarts before the fifth check.",
		spans: (played) =>
			spellsOf(played, 'tunnelDown')
				.flatMap((spell) => splitAtRestarts(played, spell))
				.filter(({ from, to }) => to - from < 5 * played.interval),
	},
	{
		sentence: 'n8n is overloaded, and the trigger sees no sign of it.',
		spans: (played, workflow, event) =>
			spellsOf(played, 'overloaded').filter(
				(spell) =>
					!leftASign(played, spell, workflow, event) &&
					!mustSeeLateSign(played, spell, workflow, event),
			),
	},
	{
		sentence:
			'n8n turns deliveries away, and restarts before the report, which comes within three checks after the last of them.',
		spans: (played) =>
			spellsOf(played, ...TURN_AWAY).filter((spell) =>
				spellsOf(played, 'restart').some(
					({ from }) => from >= spell.from && from <= reportedBy(played, spell),
				),
			),
	},
	{
		sentence:
			'The trigger refuses a delivery less than a day after it has reported other refusals.',
		spans: (_, { reports }) =>
			reports
				.filter(({ message }) => /in a row were refused/.test(message))
				.map(({ at }) => ({ from: at, to: at + DAY, fault: 'certificateMoved' })),
	},
];

/** A sign that came again counts too, unless Catch Up can recover all of the trigger's events. */
function mustSeeLateSign(played, { wasFelt, from, to }, { parameters }, { tenant }) {
	const catchesUpOnAll =
		parameters.options.catchUp && !parameters.events.includes('subscription-renewed');
	return (
		!catchesUpOnAll && to - from >= ATTEMPTS_LAST && wasFelt.some(({ sender }) => sender === tenant)
	);
}

const NEVER_SENT = 'Partner Center never sends it.';
const NOT_WANTED =
	'You unpublish the trigger, take the event off it or give it another tenant before the event has arrived.';

/** The sentences that admit this loss: one for each of its deliveries. None, if the manual does not. */
function excusesFor(played, workflow, event) {
	const isLogged = isLoggedFor(workflow, event);
	const dueAt = isLogged
		? recoveredBy(played, event)
		: Math.max(event.at, ...event.deliveries.map(({ to }) => to));
	const isUnwanted = spellsOf(played, 'edit').some(
		(edit) =>
			edit.workflow === workflow &&
			edit.dropped.includes(event.eventName) &&
			edit.from >= event.at &&
			edit.from <= dueAt,
	);
	if (isUnwanted) return [NOT_WANTED];
	if (isLogged) return [];
	if (event.deliveries.length === 0) return [NEVER_SENT];

	const holds =
		(time) =>
		({ from, to, fault }) =>
			from <= time &&
			time <= to &&
			(!fault ||
				spellsOf(played, fault).some((spell) => overlaps(spell, { from: time, to: time })));
	const excuses = event.deliveries.map(
		({ to }) =>
			LOST_ON_THE_WAY.find(({ spans }) => spans(played, workflow, event).some(holds(to)))?.sentence,
	);
	return excuses.includes(undefined) ? [] : excuses;
}

module.exports = {
	NEVER_SENT,
	SENTENCES: [NEVER_SENT, NOT_WANTED, ...LOST_ON_THE_WAY.map(({ sentence }) => sentence)],
	excusesFor,
};
