const { DateTime } = require('luxon');
const { fc, source } = require('./helpers');

const { parseDate } = source('plumbing/input/dates');
const { auditWindows } = source('domain/reads/auditWindows');

const read = (value, edge = 'start') =>
	parseDate(value, { label: 'From', zone: 'Europe/Berlin', edge });

test.each([
	'2026-03-01',
	' 2026/3/1 ',
	'2026-03-01T00:00:00',
	'2026-03-01 00:00',
	'2026-02-28T23:00:00Z',
	'2026-02-28 23:00:00 UTC',
	'2026-02-28T18:00:00.0000000-05:00',
	'[DateTime: 2026-03-01T00:00:00.000+01:00]',
	'1 March 2026',
	'1st of March, 2026',
	'Sunday, March 1, 2026 at 12:00\u202fAM GMT+1',
	'Mar 1 2026 12 am',
	'01-Mar-26',
	'1. März 2026 0:00 Uhr',
	'1 de marzo de 2026',
	'2026年3月1日',
	'2026-03-01 0:00',
	"'2026-03-01",
	'20260301',
	'20260228T230000Z',
	'2026-03-01T00:00:00.000+01:00[Europe/Berlin]',
	'28/02/2026 23:00 UTC',
	'2/28/2026 3:00:00 PM PST',
	'Sat, 28 Feb 2026 23:00:00 GMT',
	'Sat, 28 Feb 2026 18:00:00 -0500 (EST)',
	'Sun Mar 01 2026 00:00:00 GMT+0100 (Central European Standard Time)',
	'Sun Mar  1 00:00:00 2026',
	46082,
	1772319600,
	1772319600000,
	new Date('2026-02-28T23:00:00Z'),
	DateTime.fromISO('2026-03-01T08:00', { zone: 'Asia/Tokyo' }),
])("%p is midnight in the workflow's zone", (value) => {
	expect(read(value).value.toISO()).toBe('2026-03-01T00:00:00.000+01:00');
});

test('an end without a time includes its whole day', () => {
	expect(read('2026-03-01', 'end').value.toISO()).toBe('2026-03-01T23:59:59.999+01:00');
});

test.each(['01/02/2026', '1.2.26', '25/11/26', '01-02-2026 10:00', '2026-10-25T02:30:00'])(
	'%s is refused as ambiguous, by name',
	(value) => {
		expect(read(value).problem.message).toContain(`'From' is ambiguous: "${value}"`);
	},
);

test.each([
	'yesterday',
	'2026-02-30',
	'2026',
	'March 2026',
	'13/13/2026',
	'Monday, 1 March 2026',
	'1 March 2026 9:30 IST',
	'1 March 2026 13:00 pm',
	'1 March 2026 or so',
	17,
	{},
])('%p is not a date', (value) => {
	expect(read(value).problem.message).toContain("'From' is not a date");
});

test('any moment, in each spelling that has one meaning, is read as itself', () => {
	const formats = [
		'd MMMM yyyy H:mm',
		'MMM d, yyyy h:mm a',
		'yyyy/M/d H:mm',
		'EEE, dd MMM yyyy HH:mm:ss ZZZ',
		'd/M/yyyy H:mm',
		'M/d/yyyy h:mm a',
	];
	const property = fc.property(
		fc.integer({ min: 26e6, max: 32e6 }),
		fc.constantFrom(...formats),
		(minutes, format) => {
			const date = DateTime.fromMillis(minutes * 60_000, { zone: 'utc', locale: 'en-US' });
			const { value, problem } = parseDate(date.toFormat(format), {
				label: 'From',
				zone: 'utc',
				edge: 'start',
			});
			if (format.includes('/yyyy') && date.day <= 12 && date.day !== date.month)
				expect(problem.message).toContain('ambiguous');
			else expect(value?.toMillis()).toBe(date.toMillis());
		},
	);
	fc.assert(property);
});

describe('audit windows', () => {
	const now = DateTime.fromISO('2026-12-20T10:00:00Z');
	const earliest = now.toUTC().startOf('day').minus({ days: 90 });
	const instant = fc.oneof(
		fc.integer({ min: earliest.toMillis(), max: now.toMillis() }),
		fc.integer({ min: 0, max: 90 }).map((days) => earliest.plus({ days }).toMillis()),
	);

	test('they cover any range exactly once, within what the API is known to return', () => {
		const property = fc.property(instant, instant, (one, other) => {
			const [from, to] = [Math.min(one, other), Math.max(one, other)];
			const windows = auditWindows(DateTime.fromMillis(from), DateTime.fromMillis(to), now).value;
			let next = to;
			for (const { startDate, endDate, keepFrom, keepUntil } of windows) {
				const [start, end] = [startDate, endDate].map(Date.parse);
				expect(keepUntil).toBe(next);
				expect(end - start).toBeLessThan(30 * 86_400_000);
				expect(keepFrom).toBeGreaterThanOrEqual(start);
				expect(keepUntil).toBeLessThan(start === end ? end + 86_400_000 : end);
				next = keepFrom - 1;
			}
			expect(next).toBe(from - 1);
		});
		fc.assert(property);
	});

	test('a start over 90 days back is refused with the earliest date', () => {
		expect(auditWindows(earliest.minus(1), now, now).problem.cure).toBe(
			'Choose 2026-09-21T00:00:00Z or later.',
		);
	});
});
