const { createData } = require('../simulator/data');
const { EVENT_NAMES, createEvent } = require('../simulator/events');
const { fc, source } = require('./helpers');

const { CATALOGUE } = source('domain/events/catalogue');
const { parseEvent } = source('domain/events/parse');
const { sampleEvent } = source('domain/events/samples');
const { parseEventNames } = source('domain/events/selection');
const { readAuditRecord } = source('domain/reads/auditRecords');

const parse = (payload) =>
	parseEvent(Buffer.from(typeof payload === 'string' ? payload : JSON.stringify(payload)));
const GUID = '3F2B8C1E-5A47-4D09-9B6E-7C1D2E3F4A5B';

test('the catalogue and the simulator know the same events', () => {
	expect(CATALOGUE.map(({ name }) => name).sort()).toEqual([...EVENT_NAMES].sort());
});

test('lower-case keys, AuditUrl, a byte order mark and an offset are read', () => {
	const payload = {
		eventName: 'Subscription-Updated',
		resourceUri: `/v1/Customers/${GUID}/Subscriptions/${GUID}`,
		AuditUrl: 'https://host/v1/auditrecords/Ab_1',
		resourceChangeUtcDate: '2026-01-02T03:04:05.1234567+02:00',
	};
	expect(parse(`\ufeff${JSON.stringify(payload)}`)).toMatchObject({
		eventName: 'subscription-updated',
		customerId: GUID.toLowerCase(),
		subscriptionId: GUID.toLowerCase(),
		auditUri: payload.AuditUrl,
		auditId: 'Ab_1',
		changedAt: '2026-01-02T01:04:05.123Z',
		raw: payload,
	});
});

test('ids are read from braces and from an audit id of any real length', () => {
	const auditId = `${GUID}_${GUID}_${GUID}-${GUID}_granularadminrelationshipterminated_639000000000000000`;
	const event = parse({
		ResourceUri: `/subscriptions/%7B${GUID}%7D`,
		AuditUri: `/auditrecords/${auditId}`,
	});
	expect([event.subscriptionId, event.auditId, event.customerId]).toEqual([
		GUID.toLowerCase(),
		auditId,
		undefined,
	]);
});

test('an object with nothing in it is still an event', () => {
	expect(parse('{}')).toEqual({
		eventId: '44136fa355b3678a1146ad16f7e8649e94fb4fc21fe77e8310c060f61caaff8a',
		eventName: null,
		resourceName: null,
		resourceUri: null,
		auditUri: null,
		changedAt: null,
		raw: {},
	});
});

test.each(['[]', 'null', '"text"', '{', `{"a":${'['.repeat(100_000)}${']'.repeat(100_000)}}`])(
	'a body that is no shallow object gives no event (%#)',
	(body) => {
		expect(parse(body)).toBeUndefined();
	},
);

test('no bytes crash the parser, and every id that comes out is safe in a path', () => {
	const uri = fc
		.array(
			fc.oneof(
				fc.constantFrom(
					'customers',
					'invoices',
					'transfers',
					'auditrecords',
					'..',
					GUID,
					`${GUID}_${GUID}_x_1`,
				),
				fc.string(),
			),
		)
		.map((segments) => segments.join('/'));
	const field = fc.oneof(uri, fc.jsonValue());
	const payload = fc.record({
		EventName: fc.oneof(fc.constantFrom(...EVENT_NAMES), field),
		ResourceUri: field,
		AuditUri: field,
		ResourceChangeUtcDate: field,
	});
	const property = fc.property(
		fc.oneof(
			fc.uint8Array(),
			payload.map((one) => Buffer.from(JSON.stringify(one))),
		),
		(bytes) => {
			const ids = Object.entries(parseEvent(bytes) ?? {}).filter(([name]) => name.endsWith('Id'));
			for (const [, id] of ids) expect(id).toMatch(/^[\w-]+$/);
		},
	);
	fc.assert(property, { numRuns: 2000 });
});

test.each(EVENT_NAMES)(
	'the sample of %s is marked, and has every field of the real event',
	(name) => {
		const real = parse(createEvent(createData(), name));
		const sample = sampleEvent(name, { withDetails: true });
		expect(sample).toMatchObject({ isSample: true, eventName: name });
		expect(Object.keys(sample)).toEqual(expect.arrayContaining(Object.keys(real)));
	},
);

test('event names are read as people type them', () => {
	expect(
		parseEventNames(' "Invoice-Ready", usagerecords-thresholdexceeded\ninvoice-ready').value,
	).toEqual(['invoice-ready', 'usagerecords-thresholdExceeded']);
	expect(parseEventNames(['a/b']).problem.message).toBe('"a/b" is not an event name');
});

test('an audit record lists nested changes, and drops passwords and plumbing', () => {
	const before = {
		Quantity: 5,
		Term: { Renews: true },
		Lines: [{ Count: 1 }],
		Attributes: { Etag: 'a' },
	};
	const after = {
		Quantity: 12,
		Term: { Renews: false },
		Lines: [{ Count: 2 }],
		Attributes: { Etag: 'b' },
		Login: { Password: 'x' },
	};
	const record = readAuditRecord({
		resourceOldValue: JSON.stringify(before),
		resourceNewValue: JSON.stringify(after),
	});
	expect(record.changes).toEqual([
		{ field: 'quantity', before: 5, after: 12 },
		{ field: 'term.renews', before: true, after: false },
		{ field: 'lines.0.count', before: 1, after: 2 },
		{ field: 'login', before: null, after: {} },
	]);
});

test('an embedded value that is not JSON stays as text', () => {
	expect(readAuditRecord({ resourceNewValue: 'plain' })).toMatchObject({
		resourceNewValue: 'plain',
		changes: [],
	});
});
