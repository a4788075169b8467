const { DAY } = require('../../simulator/data');
const { source } = require('../helpers');

const { EventMemory } = source('trigger/relay/eventMemory');
const { Refusals } = source('trigger/state/refusals');
const { TurnedAway } = source('trigger/state/turnedAway');

let now;
beforeEach(() => (now = 0));

test('refusals are reported once a day for as long as they go on', () => {
	const refusals = new Refusals(() => now);
	function reportsOf(count) {
		return Array.from({ length: count }, () => {
			refusals.noteRefusal('lead', { reason: 'Bad', others: [] });
			return refusals.takeDue('lead');
		}).filter(Boolean).length;
	}
	expect([reportsOf(9), reportsOf(1), reportsOf(10_000)]).toEqual([0, 1, 0]);
	refusals.noteAcceptance('lead');
	now = DAY - 1;
	expect(reportsOf(20)).toBe(0);
	now = DAY;
	expect([refusals.takeDue('lead'), reportsOf(20)]).toEqual([undefined, 1]);
});

test('a sender that gave up counts as turned away, until it has had an answer', () => {
	const turnedAway = new TurnedAway(new EventMemory(9), () => now);
	const answer = (eventId, wasHeard) =>
		turnedAway.noteAnswer('lead', [], { eventId, eventName: eventId }, wasHeard);
	answer('lost', false);
	answer('retried', false);
	answer('retried', true);
	now = 50;
	answer('lost later', false);
	const lostAt = (time) => {
		now = time;
		return turnedAway.takeLost('lead', 100).map(({ eventName }) => eventName);
	};
	expect([100, 150, 300].map(lostAt)).toEqual([[], ['lost', 'lost later'], []]);
});
