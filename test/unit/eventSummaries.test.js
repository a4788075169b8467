const { source } = require('./helpers');

const { CATALOGUE } = source('domain/events/catalogue');
const { sampleEvent } = source('domain/events/samples');
const { eventSummary } = source('domain/events/summary');

test.each(CATALOGUE.map(({ name }) => name))(
	'%s has a summary in words, with and without details',
	(name) => {
		const [bare, detailed] = [false, true].map((withDetails) => sampleEvent(name, { withDetails }));
		for (const { summary } of [bare, detailed])
			expect(summary).toMatch(/^(?!.*(undefined|null|NaN|object))[A-Z].*at 2026-01-15 09:30 UTC\./);
		expect(detailed.summary).not.toMatch(/[0-9a-f]{8}-[0-9a-f]{4}/);
	},
);

test('with details, it says who changed what for whom, on one line', () => {
	const event = sampleEvent('subscription-updated', { withDetails: true });
	expect(event.summary).toBe(
		'A subscription changed: Sample Offer, for Sample Customer (sample.example), at 2026-01-15 09:30 UTC. admin@sample.example changed the seats from 5 to 12.',
	);
	const changes = [
		{ field: 'friendlyName', before: null, after: 'Two\nlines\u202e' },
		{ field: 'scheduledActions', before: null, after: [{}] },
		{ field: 'autoRenewEnabled', before: true, after: false },
		{ field: 'quantity', before: 1, after: 2 },
	];
	expect(
		eventSummary({
			eventName: 'subscription-updated',
			customerName: 'A\r\nB',
			auditRecord: { changes },
			detailsError: 'No.',
		}),
	).toBe(
		"A subscription changed, for A B. Somebody changed the seats from 1 to 2, the nickname from nothing to Two lines, 'scheduledActions' and 1 more. Some of its details could not be read.",
	);
});

test('an event that is not known has a summary too', () => {
	expect([{ eventName: 'brand-new' }, {}].map(eventSummary)).toEqual([
		"Partner Center sent the event 'brand-new'.",
		'Partner Center sent an event without a name.',
	]);
});
