const { DAY, createData } = require('../../simulator/data');
const { EVENT_NAMES, createEvent } = require('../../simulator/events');
const { source } = require('../helpers');

const { startCheckpoint } = source('trigger/catchUp/checkpoint');
const { findNewEvents, withExistingInvoices } = source('trigger/catchUp/findEvents');
const { identityOf } = source('trigger/catchUp/identity');
const { recoverableAmong } = source('trigger/catchUp/recoverable');
const { Problem } = source('plumbing/common/problem');
const { parseEvent } = source('domain/events/parse');
const { Alerts } = source('trigger/timer/alerts');
const { KnownKeys } = source('trigger/state/knownKeys');
const { RepeatFilter } = source('trigger/state/repeatFilter');

const INVOICE = 'invoice-ready';
const AUDITED = recoverableAmong(EVENT_NAMES).filter((name) => name !== INVOICE);
const listsOf = ({ invoices = [], auditRecords = [] }) => ({
	invoices: async () => invoices,
	auditRecords: async () => auditRecords,
});
const itemsOf = ({ events }) => events.map(({ item }) => item);

describe.each([
	{ hasAuditUri: true, hasAuditId: true },
	{ hasAuditUri: false, hasAuditId: true },
	{ hasAuditUri: true, hasAuditId: false },
])('a recovered event, with %j', (form) => {
	test.each(AUDITED)('%s has the ids of its delivery, and matches no other', async (name) => {
		const data = { ...createData(), auditRecords: [] };
		const start = startCheckpoint(undefined, [name], Date.now());
		const delivered = [1, 2].map(() => parseEvent(Buffer.from(createEvent(data, name, form))));
		const recovered = itemsOf(await findNewEvents(start, listsOf(data), Date.now()));

		const ids = Object.entries(delivered[0]).filter(([key]) => /^(?!event|audit).*Id$/.test(key));
		expect(recovered[0]).toMatchObject({
			...Object.fromEntries(ids),
			eventName: name,
			changedAt: delivered[0].changedAt,
		});
		for (const [index, one] of recovered.entries()) {
			for (const [place, other] of delivered.entries()) {
				const filter = new RepeatFilter();
				await filter.isNew(identityOf(other), async () => []);
				expect(await filter.isNew(identityOf(one), async () => [])).toBe(index !== place);
			}
		}
	});
});

test('an invoice fires when it is listed, whatever its date, and so does a replacement', async () => {
	const invoices = [{ id: 'OLD', invoiceDate: '2999-01-01' }];
	const lists = listsOf({ invoices });
	const start = await withExistingInvoices(
		startCheckpoint(undefined, [INVOICE], Date.now()),
		lists,
	);
	invoices[0].amendments = [{ id: 'REPLACEMENT' }];
	invoices.push({ id: 'OneTime-LATE', invoiceDate: '2026-01-01' });
	const found = await findNewEvents(start, lists, Date.now());
	expect(
		itemsOf(found)
			.map(({ invoiceId }) => invoiceId)
			.sort(),
	).toEqual(['LATE', 'REPLACEMENT']);
	expect((await findNewEvents(found.next, lists, Date.now())).events).toEqual([]);
});

test('a list that fails keeps its place, and a record that cannot be placed is reported', async () => {
	const start = startCheckpoint(undefined, ['subscription-updated'], 5 * DAY);
	const failed = await findNewEvents(
		start,
		{ auditRecords: () => Promise.reject(new Error('down')) },
		9 * DAY,
	);
	expect([failed.next.audit, failed.problems.length]).toEqual([start.audit, 1]);
	const auditRecords = [{ operationType: 'update_subscription', operationStatus: 'Succeeded' }];
	expect(
		(await findNewEvents(start, listsOf({ auditRecords }), 9 * DAY)).problems[0].message,
	).toContain('without a date');
});

test('an event that an edit adds starts then, and the others keep their start', () => {
	const first = startCheckpoint(undefined, [INVOICE], 1);
	expect(startCheckpoint(first, [INVOICE, 'referral-created'], 2).since).toEqual({
		[INVOICE]: 1,
		'referral-created': 2,
	});
});

test('a key that another worker has overwritten is put back with the next event', async () => {
	let row = [];
	const store = async (keys) => {
		const known = keys.filter((key) => row.includes(key));
		row = [...new Set([...row, ...keys])];
		return known;
	};
	const worker = new KnownKeys();
	await worker.record(['a'], store);
	row = [];
	await worker.record(['b'], store);
	expect(await new KnownKeys().record(['a', 'b', 'c'], store)).toEqual(new Set(['a', 'b']));
});

test('executions that wait together share one write, and a repeat among them passes once', async () => {
	const store = jest.fn(async () => []);
	const filter = new RepeatFilter();
	const admitting = ['a', 'b', 'a'].map((id) => filter.isNew({ id, moments: [] }, store));
	expect(await Promise.all(admitting)).toEqual([true, true, false]);
	expect(store.mock.calls).toEqual([[['a', 'b']]]);
});

test('a condition is reported once, again after a day, and anew when it returns', () => {
	const alerts = new Alerts(0);
	const held = { consequence: 'Deaf', problem: new Problem('Held', 'Share.') };
	const outage = {
		consequence: 'Deaf',
		problem: new Problem('Down', 'Wait.', { isTransient: true }),
	};
	const checks = [
		[[held], 0],
		[[held], 1],
		[[outage], 2],
		[[held], 3],
		[[held], DAY],
		[[], DAY + 1],
		[[held], DAY + 2],
	];
	expect(
		checks.map(([failures, now]) => alerts.due(failures, { startedAt: now, now }).length),
	).toEqual([1, 0, 0, 0, 1, 0, 1]);
});

test('a record that is listed two days late is found by the first check of an hour', async () => {
	const [HOUR, start] = [DAY / 24, 100 * DAY];
	const records = [];
	const starts = [];
	const lists = {
		async auditRecords(from) {
			starts.push(from.toMillis() / DAY);
			return records.filter(({ operationDate }) => Date.parse(operationDate) >= from.toMillis());
		},
	};
	let next = startCheckpoint(undefined, ['subscription-updated'], start);
	async function checkAt(hours) {
		const found = await findNewEvents(next, lists, start + hours * HOUR);
		next = found.next;
		return found.events.length;
	}
	await checkAt(54);
	const operationDate = new Date(start + 7 * HOUR).toISOString();
	records.push({
		operationType: 'update_subscription',
		operationStatus: 'succeeded',
		operationDate,
	});
	const counts = [];
	for (const hours of [54.1, 54.9, 55, 55.1, 56]) counts.push(await checkAt(hours));
	expect(counts).toEqual([0, 0, 1, 0, 0]);
	expect(starts.slice(1)).toEqual([102, 102, 100, 102, 100]);
});
