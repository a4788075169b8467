const { readResult } = require('./editorApi');
const { FORM_LOGINS } = require('./examples');
const { until } = require('./wait');

// n8n ignores a client that looks like a bot.
const USER_AGENT = 'Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/140.0';

function headersOf(role) {
	const { user, password } = FORM_LOGINS[role] ?? {};
	const login = user && { authorization: `Basic ${btoa(`${user}:${password}`)}` };
	return { ...login, 'user-agent': USER_AGENT, connection: 'close' };
}

/** Opens a link as a browser does, and gives the page's HTML. */
const open = async (url, role) => await (await fetch(url, { headers: headersOf(role) })).text();

/** Fills in a form's fields in their order, as `role` is signed in. Gives the HTTP status. */
async function submit(url, role, values) {
	const body = new FormData();
	values.forEach((value, index) => body.set(`field-${index}`, value));
	const headers = headersOf(role);
	return (await fetch(url, { method: 'POST', body, headers, redirect: 'manual' })).status;
}

/** An execution of a form, once it waits at one of these nodes. */
function waitingAt(n8n, id, ...names) {
	return until(`execution ${id} to wait at ${names}`, async () => {
		const { status, data } = await n8n.rest('GET', `/executions/${id}`);
		if (status === 'error') throw new Error(readResult(data).error.message);
		const result = status === 'waiting' && readResult(data);
		return result && names.includes(result.lastNode) && { id, ...result };
	});
}

/** Does what `send` does, and gives the execution that this starts, at its next page. */
async function request(n8n, workflow, send) {
	const earlier = await n8n.executionIds(workflow);
	await send();
	const id = await until('the request', async () =>
		(await n8n.executionIds(workflow)).find((one) => !earlier.includes(one)),
	);
	return await waitingAt(
		n8n,
		id,
		'Approval',
		'Last page',
		'Choose one',
		'Request sent',
		'Not possible',
		'Your bills',
	);
}

const formUrlOf = (n8n, workflow) => `${n8n.url}/form/${workflow.nodes[0].webhookId}`;
const approvalLinkOf = (execution) => execution.rows('Ask the approver')[0].link;

const nextPageOf = ({ runData, lastNode }) => runData[lastNode].at(-1).metadata.resumeFormUrl;

module.exports = {
	USER_AGENT,
	nextPageOf,
	approvalLinkOf,
	formUrlOf,
	open,
	request,
	submit,
	waitingAt,
};
