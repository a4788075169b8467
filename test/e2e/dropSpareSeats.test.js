const { dayIn, guid } = require('../simulator/data');
const { fault } = require('../simulator/routes/replies');
const { connectAll, loadExample } = require('../support/examples');
const { approvalLinkOf, open, request, submit, waitingAt } = require('../support/forms');
const { textOf } = require('../support/mailbox');
const { node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let n8n, simulator, credentials, workflow, unanswered, due;

/** A webhook stands in for Monday. */
function publish(change = () => {}) {
	const example = loadExample('drop-spare-seats', simulator, credentials);
	const path = guid(`drop ${Math.random()}`);
	const webhook = { typeVersion: 2, webhookId: path };
	Object.assign(
		example.nodes[0],
		node('Every Monday', 'n8n-nodes-base.webhook', { path }, webhook),
	);
	change((name) => example.nodes.find((one) => one.name === name).parameters);
	return n8n.publish(example);
}
const monday = ({ nodes }) => fetch(`${n8n.url}/webhook/${nodes[0].webhookId}`);
const ask = (published = workflow) => request(n8n, published, () => monday(published));

useTenant(
	async (tenant) => {
		({ n8n, simulator } = tenant);
		credentials = await connectAll(n8n, simulator);
		due = simulator.data.customers;
		workflow = await publish();
		reset();
		// n8n looks for waits that have ended once a minute, so this one runs out beside the other tests.
		unanswered = await publish((of) =>
			Object.assign(of('Approval'), { resumeAmount: 10, resumeUnit: 'seconds' }),
		);
		await ask(unanswered);
	},
	{ customerCount: 5 },
);
afterAll(() => Promise.all([workflow, unanswered].map((one) => n8n.unpublish(one))));

/** Each customer has 12 seats, of which 9 are assigned, and a term that ends in 20 days. */
function reset() {
	for (const customer of due) {
		customer.basicSeats = undefined;
		Object.assign(customer.licenses, {
			quantity: 12,
			friendlyName: undefined,
			commitmentEndDate: `${dayIn(20)}T00:00:00Z`,
			scheduledNextTermInstructions: undefined,
		});
	}
}
beforeEach(reset);

const messagesOf = ({ runData }) =>
	(runData['Send it'] ?? []).map(({ data }) => data.main[0][0].json.message.split('\n'));
const scheduled = () => due.map(({ licenses }) => licenses.scheduledNextTermInstructions?.quantity);
const lineOf = ({ domain }, words) => expect.stringMatching(`\\(${domain}\\): .*${words}`);

async function answer(asked, decision) {
	await submit(approvalLinkOf(asked), 'approver', ['', 'Approver', decision]);
	return messagesOf(await n8n.execution(asked.id));
}

async function runWithoutRequest() {
	const count = (await n8n.executionIds(workflow)).length;
	await monday(workflow);
	const execution = (await n8n.executions(workflow, count + 1)).at(-1);
	expect([execution.error, execution.rows('Ask the approver')]).toEqual([undefined, []]);
	return messagesOf(execution);
}

test('the page lists what is within the cap, and a message before it begins with who would lose a seat', async () => {
	const [first, large, short] = due;
	first.licenses.friendlyName = "<b>Sales</b> $' {{ 1 + 1 }}";
	large.licenses.quantity = 35;
	short.licenses.scheduledNextTermInstructions = { quantity: 9 };
	short.basicSeats = { consumed: 11 };
	const asked = await ask();
	expect(messagesOf(asked)).toEqual([
		[
			expect.stringMatching(/not scheduled.*at most 25/),
			lineOf(short, '2 people lose their seats, unless this renews with 11'),
			lineOf(large, '26 spare seats'),
		],
	]);
	const page = await open(approvalLinkOf(asked), 'approver');
	const entries = [...page.matchAll(/<li>(.*?)<\/li>/g)].map(([, html]) => textOf(html));
	expect(entries).toEqual(
		[first, ...due.slice(3)].map((one) =>
			lineOf(one, 'With 9 assigned, it has 3 spare seats and could renew with 9.*saves 193.32 USD'),
		),
	);
	expect(entries[0]).toContain(first.licenses.friendlyName);
	expect(textOf(page)).not.toMatch(/Change Quantity|TEST/);

	expect((await answer(asked, 'Decline')).at(-1)).toEqual([
		'Nothing was scheduled, because the approver declined:',
		...entries,
	]);
	expect(simulator.api.seen(/^PATCH/)).toEqual([]);
});

test('an approved line that no longer holds is named with the reason, and a second run changes nothing', async () => {
	const [hiring, unreadable, renewed, ...others] = due;
	const asked = await ask();
	hiring.basicSeats = { consumed: 10 };
	simulator.api.fail(RegExp(`${unreadable.id}/subscribedskus`), fault(403, 900329, 'No.'));
	renewed.licenses.commitmentEndDate = `${dayIn(385)}T00:00:00Z`;
	const [[, ...lines]] = await answer(asked, 'Approve');
	expect(lines).toEqual([
		lineOf(hiring, 'removes 3, and with 10 assigned, 2 are spare'),
		lineOf(unreadable, 'needs a signed-in user'),
		lineOf(renewed, 'the term now ends on'),
		...others.map((one) => lineOf(one, 'goes from 12 to 9 seats at its renewal')),
	]);
	expect([lines.filter((line) => line.startsWith('Not scheduled:')).length, scheduled()]).toEqual([
		3,
		[undefined, undefined, undefined, 9, 9],
	]);

	simulator.reset();
	await answer(await ask(), 'Approve');
	expect([scheduled(), await runWithoutRequest()]).toEqual([[10, 9, undefined, 9, 9], []]);
});

test('when no license can be read, a message says so', async () => {
	simulator.api.fail(/subscribedskus/, fault(403, 900329, 'No.'));
	expect(await runWithoutRequest()).toEqual([
		[
			expect.stringContaining('not scheduled'),
			...due.map((one) => lineOf(one, 'spare seats are not known.*needs a signed-in user')),
		],
	]);
});

test('a test in the editor says that it is one, and changes nothing on approval', async () => {
	const saved = await n8n.create(loadExample('drop-spare-seats', simulator, credentials));
	const asked = await waitingAt(n8n, (await n8n.start(saved)).executionId, 'Approval');
	expect([
		asked.rows('Ask the approver')[0].request,
		textOf(await open(approvalLinkOf(asked), 'approver')),
	]).toEqual(Array(2).fill(expect.stringContaining('TEST, which changes nothing')));
	const [[, line]] = await answer(asked, 'Approve');
	expect([line, simulator.api.seen(/^PATCH/)]).toEqual([lineOf(due[0], 'would go from 12'), []]);
});

test('a request that nobody answers ends with a message', async () => {
	const [execution] = await n8n.executions(unanswered, 1);
	expect(messagesOf(execution)).toEqual([
		[
			'Nothing was scheduled, because nobody answered within three days:',
			...due.map((one) => lineOf(one, '3 spare seats')),
		],
	]);
});
