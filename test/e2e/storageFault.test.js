const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { hostNode } = require('../support/install');
const { sortedIds } = require('../support/stream');
const { useTenant } = require('./useTenant');

let tenant, n8n, simulator;
useTenant((connected) => ({ n8n, simulator } = tenant = connected));

/** The host's Node has SQLite built in. */
function sql(statement) {
	const script = `new (require('node:sqlite').DatabaseSync)(process.argv[1], { timeout: 10000 }).exec(process.argv[2])`;
	const database = path.join(n8n.folder, '.n8n/database.sqlite');
	execFileSync(hostNode(), ['--no-warnings', '-e', script, database, statement]);
}

const allowExecutions = () => sql('drop trigger if exists full_disk');
afterEach(allowExecutions);

/** Emits one event while n8n can read, but cannot store these workflows' executions for two attempts. */
async function emitOnFullDisk(workflows) {
	sql(`create trigger full_disk before insert on execution_entity
		when new.workflowId in (${workflows.map(({ id }) => `'${id}'`)})
		begin select raise(abort, 'disk is full'); end`);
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
