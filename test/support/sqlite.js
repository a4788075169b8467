const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { readResult } = require('./editorApi');
const { hostNode } = require('./install');

const SCRIPT = `
const database = new (require('node:sqlite').DatabaseSync)(process.argv[1], { timeout: 10000 });
console.log(JSON.stringify(database.prepare(require('node:fs').readFileSync(0, 'utf8')).all()));`;

/** Runs one statement on an n8n's database. The host's Node has SQLite built in. */
function sql(folder, statement) {
	const database = path.join(folder, '.n8n/database.sqlite');
	const options = { input: statement, maxBuffer: 2 ** 28 };
	return JSON.parse(execFileSync(hostNode(), ['--no-warnings', '-e', SCRIPT, database], options));
}

/** For thousands of executions, which the editor's API would take minutes to list. */
function emittedEventIds(folder, { id }, idOf = ({ eventId }) => eventId) {
	return sql(
		folder,
		`select d.data from execution_entity e join execution_data d on d.executionId = e.id
		where e.workflowId = '${id}' and e.status = 'success'`,
	).flatMap(({ data }) => readResult(data).rows('Trigger').map(idOf));
}

/** Leaves a trigger's repeat filter as it is after 5,000 events. */
function fillRepeatFilter(folder, { id, nodes }) {
	const data = Array.from({ length: 5000 }, (_, index) => `filler${index}`.padEnd(24, '='));
	const value = JSON.stringify({ mode: 'entries', data });
	sql(
		folder,
		`insert into processed_data (workflowId, context, value) values ('${id}', 'n:${nodes[0].id}', '${value}')`,
	);
}

function repeatFilterKeys(folder, { id }) {
	const [{ value }] = sql(folder, `select value from processed_data where workflowId = '${id}'`);
	return JSON.parse(value).data;
}

module.exports = { emittedEventIds, fillRepeatFilter, repeatFilterKeys, sql };
