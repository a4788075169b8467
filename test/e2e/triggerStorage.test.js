const { fillRepeatFilter, repeatFilterKeys, sql } = require('../support/sqlite');
const { sortedIds } = require('../support/stream');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

const allowExecutions = () => sql(n8n.folder, 'drop trigger if exists full_disk');
afterEach(allowExecutions);

/** Emits one event while n8n can read, but cannot store these workflows' executions for two attempts. */
async function emitOnFullDisk(workflows) {
	sql(
		n8n.folder,
		`create trigger full_disk before insert on execution_entity
		when new.workflowId in (${workflows.map(({ id }) => `'${id}'`)})
		begin select raise(abort, 'disk is full'); end`,
	);
	let failures = 0;
	simulator.dispatcher.pauseAfter = () => {
		if (++failures === 2) allowExecutions();
		return 100;
	};
	const { attempts, eventId } = await simulator.emit('invoice-ready');
	return { eventId, statuses: attempts.map(({ status }) => status) };
}

const runsOf = async (workflow) => sortedIds(await n8n.events(workflow));

test('an event whose execution n8n could not store is not taken for a repeat', async () => {
	const workflow = await tenant.publish(['invoice-ready']);
	const { eventId, statuses } = await emitOnFullDisk([workflow]);
	expect(statuses).toEqual([500, 500, 200]);
	expect(await runsOf(workflow)).toEqual([eventId]);
});

test.each([
	['both', (lead, member) => [lead, member]],
	['the member alone', (_, member) => [member]],
])('lead and member each run once when storing fails for %s', async (_, failing) => {
	const lead = await tenant.publish(['invoice-ready']);
	const member = await tenant.publish(['invoice-ready']);
	const { eventId, statuses } = await emitOnFullDisk(failing(lead, member));
	expect(statuses).toEqual([503, 503, 200]);
	expect([await runsOf(lead), await runsOf(member)]).toEqual([[eventId], [eventId]]);
});

describe('the repeat filter', () => {
	afterEach(() => sql(n8n.folder, 'drop trigger if exists broken_filter'));

	test('lets the event through when its store fails', async () => {
		const workflow = await tenant.publish(['invoice-ready']);
		sql(
			n8n.folder,
			`create trigger broken_filter before insert on processed_data when new.workflowId = '${workflow.id}'
			begin select raise(abort, 'disk is full'); end`,
		);
		const { eventId } = await simulator.emit('invoice-ready');
		expect(await n8n.events(workflow, 1)).toMatchObject([{ eventId }]);
		expect(n8n.log()).toContain('could not check for repeats');
	});

	test('trims when it is full', async () => {
		const workflow = await tenant.publish(['invoice-ready']);
		fillRepeatFilter(n8n.folder, workflow);
		const sent = [await simulator.emit('invoice-ready'), await simulator.emit('invoice-ready')];
		expect(sortedIds(await n8n.events(workflow, 2))).toEqual(sortedIds(sent));
		const keys = repeatFilterKeys(n8n.folder, workflow);
		expect([keys.length, keys.filter((key) => !key.startsWith('filler')).length]).toEqual([
			5000, 2,
		]);
	});
});
