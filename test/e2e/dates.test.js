const { DAY } = require('../simulator/data');
const { useTenant } = require('./useTenant');

let tenant, simulator;
useTenant((connected) => ({ simulator } = tenant = connected));

const inZone = (timezone) => ({ settings: { timezone } });
const idsOf = (rows) => rows.map(({ id }) => id);
const dayOf = (age) => new Date(Date.now() - age * DAY).toISOString().slice(0, 10);

function recordsBetween(from, to, isWanted = () => true) {
	const timeOf = ({ operationDate }) => Date.parse(operationDate);
	const records = simulator.data.auditRecords.filter(
		(record) => timeOf(record) >= from && timeOf(record) <= to && isWanted(record),
	);
	return idsOf(records.sort((one, other) => timeOf(other) - timeOf(one)));
}

test.each([true, false])(
	'89 days of audit records come without gap or repeat (end date counts: %s)',
	async (counts) => {
		simulator.auditEndDateCounts = counts;
		const rows = await tenant.rows('auditRecord.getAll', {
			returnAll: true,
			filters: { from: dayOf(89) },
		});
		expect(idsOf(rows)).toEqual(recordsBetween(Date.parse(dayOf(89)), Infinity));
		expect(rows.length).toBeGreaterThan(89 * 3);
	},
);

test("the picker, ISO text and a luxon value give the same range in the workflow's time zone", async () => {
	const [first, last] = [dayOf(40), dayOf(5)];
	const expected = recordsBetween(
		Date.parse(`${first}T00:00+09:00`),
		Date.parse(`${last}T23:59:59.999+09:00`),
	);
	for (const from of [
		`${first}T00:00:00`,
		first,
		`={{ DateTime.fromISO('${first}', { zone: 'Asia/Tokyo' }).toUTC() }}`,
	]) {
		const rows = await tenant.rows(
			'auditRecord.getAll',
			{ returnAll: true, filters: { from, to: last } },
			inZone('Asia/Tokyo'),
		);
		expect(idsOf(rows)).toEqual(expected);
	}
});

test('audit records are filtered by customer and type', async () => {
	const { id } = simulator.data.customers[1];
	const filters = { from: dayOf(20), customerId: id.toUpperCase(), resourceType: 'CustomerUser' };
	const isWanted = ({ customerId, resourceType }) =>
		customerId === id && resourceType === 'customer_user';
	const rows = await tenant.rows('auditRecord.getAll', { returnAll: true, filters });
	expect(idsOf(rows)).toEqual(recordsBetween(Date.parse(dayOf(20)), Infinity, isWanted));
});

test.each([
	[{ from: '01/02/2026' }, /'From' is ambiguous: "01\/02\/2026"/],
	[{ from: dayOf(92) }, /90 days/],
	[{ from: dayOf(1), to: dayOf(3) }, /later than 'To'/],
	[{ to: dayOf(95) }, /90 days/],
	[{ from: '={{ $json.missing }}' }, /'From' is not a date/],
])('the range %j is refused before a request', async (filters, words) => {
	expect(await tenant.failure('auditRecord.getAll', { filters })).toMatch(words);
	expect(simulator.api.requests).toEqual([]);
});

test.each(['America/Los_Angeles', 'Pacific/Auckland'])(
	'invoices are found by their calendar day in %s',
	async (zone) => {
		const rows = await tenant.rows(
			'invoice.getAll',
			{ returnAll: true, filters: { from: '2026-01-01', to: '2026-11-05' } },
			inZone(zone),
		);
		expect(idsOf(rows)).toEqual(['G000000103', 'D0200000AB', 'D0200000AA']);
	},
);

test('dates as people write them give the same invoices', async () => {
	const input = ['2026-12-01', '1 December 2026', '2026-12-01 9:30', '25/11/2026'].map((from) => ({
		from,
	}));
	const rows = await tenant.rows(
		'invoice.getAll',
		{ filters: { from: '={{ $json.from }}' } },
		{ input },
	);
	expect(rows.map(({ id }) => id)).toEqual(Array(4).fill('G000000104'));
});

test('the oldest audit day is read as far as a limit by the second allows, and the editor is told', async () => {
	const from = new Date(Date.now() - 90 * DAY).toISOString().slice(0, 10);
	const execution = await tenant.run('auditRecord.getAll', { returnAll: true, filters: { from } });
	const inside = simulator.data.auditRecords.filter(
		({ operationDate }) => Date.parse(operationDate) > Date.now() - 90 * DAY + 360_000,
	);
	expect(execution.output.map(({ id }) => id)).toEqual(
		expect.arrayContaining(inside.map(({ id }) => id)),
	);
	expect(execution.runData.Action[0].hints.map(({ message }) => message)).toEqual([
		expect.stringContaining('no longer gives the audit records from before'),
	]);
});
