const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { startSimulator } = require('./simulator');
const { linesOfInvoice, portalFile } = require('./simulator/portalFile');
const { OWNER } = require('./support/editorApi');
const { EXAMPLES, FORM_LOGINS, connectAll, loadExample } = require('./support/examples');
const { formUrlOf } = require('./support/forms');
const { startMailbox } = require('./support/mailbox');
const { startN8n } = require('./support/n8n');
const { OUTPUT, pack } = require('./support/tarball');
const { until } = require('./support/wait');

const EVENTS = {
	'license-change-alert': 'subscription-updated',
	'invoice-totals': 'invoice-ready',
	'budget-exceeded': 'usagerecords-thresholdExceeded',
	'referral-alert': 'referral-created',
};

const SHOWN_ROWS = 6;

function show(label, rows) {
	console.log(`  ${label}:`);
	for (const row of rows.slice(0, SHOWN_ROWS)) console.log(`    ${JSON.stringify(row)}`);
	if (rows.length > SHOWN_ROWS) console.log(`    and ${rows.length - SHOWN_ROWS} more`);
}

function showBill({ customerName, customerDomain, currency, lines, cost, price, profit }) {
	const amount = (value) => value.toFixed(2).padStart(9);
	console.log(`  One of the bills, for ${customerName} (${customerDomain}):`);
	for (const line of lines) console.log(`    ${amount(line.price)}  ${line.description}`);
	console.log(
		`    ${amount(price)}  ${currency} in all, at a cost of ${cost.toFixed(2)} and a profit of ${profit.toFixed(2)}`,
	);
}

function lastOutput(execution) {
	if (execution.error) throw new Error(`The example failed: ${execution.error.message}`);
	const nodes = Object.keys(execution.runData);
	return execution.rows(nodes.includes('Bill them') ? 'Bills' : nodes.at(-1));
}

async function showCatchingUp(n8n, simulator, workflow) {
	const { options } = workflow.nodes[0].parameters;
	await n8n.edit(workflow, { options: { ...options, checkEveryMinutes: 1 } });
	console.log(
		'\nA subscription changes, and its webhook is lost. The next check comes within a minute.',
	);
	simulator.createEvent('subscription-updated', { customer: simulator.data.customers[1] });
	await until('the next check', async () => (await n8n.executionIds(workflow)).length > 1, {
		timeout: 120_000,
	});
	const [, execution] = await n8n.executions(workflow);
	const [{ eventName, source, customerName }] = execution.rows(workflow.nodes[0].name);
	show('The recovered event', [{ eventName, source, customerName }]);
	show('The result', lastOutput(execution));
}

/** The forms send email, which the demo shows in its place. */
function showMail({ recipients, subject, text, links }) {
	console.log([`\nEmail to ${recipients.join(', ')}: ${subject}`, text, ...links].join('\n'));
}

async function play(n8n, simulator) {
	console.log('Connecting the credentials, and importing the examples.');
	const credentials = await connectAll(n8n, simulator, await startMailbox(showMail));
	const workflows = {};
	for (const name of EXAMPLES.filter((one) => one !== 'try-your-file'))
		workflows[name] = await n8n.create(loadExample(name, simulator, credentials));

	for (const [name, eventName] of Object.entries(EVENTS)) {
		const workflow = await n8n.publish(workflows[name]);
		console.log(`\nPublished "${workflow.name}". Partner Center sends a signed ${eventName}.`);
		await simulator.emit(eventName);
		const [execution] = await n8n.executions(workflow, 1);
		const [event] = execution.rows(workflow.nodes[0].name);
		show("The trigger's ids", [
			Object.fromEntries(
				Object.entries(event).filter(([key]) => /^(?!audit).*(Id|Name|At)$/.test(key)),
			),
		]);
		if (name === 'invoice-totals')
			showBill(
				lastOutput(execution).find(
					({ customerId }) => customerId === simulator.data.customers.at(-1).id,
				),
			);
		else show('The result', lastOutput(execution));
	}
	await showCatchingUp(n8n, simulator, workflows['license-change-alert']);

	const warning = workflows['daily-spend-warning'];
	const [{ message }] = lastOutput(await n8n.run(warning));
	console.log(`\nRan "${warning.name}".\n${message.replace(/^/gm, '    ')}`);

	const renewals = workflows['weekly-renewals'];
	const [report] = lastOutput(await n8n.run(renewals));
	console.log(`\nRan "${renewals.name}".`);
	for (const line of report.message.split('\n').slice(0, SHOWN_ROWS + 1))
		console.log(`    ${line}`);

	const usage = workflows['daily-usage-spreadsheet'];
	console.log(`\nRan "${usage.name}".`);
	const rows = (await n8n.run(usage)).rows('Usage of all customers');
	show(
		'The rows',
		rows.map(({ customerName, totalCost, currencyCode, error }) => ({
			customerName,
			totalCost,
			currencyCode,
			error,
		})),
	);
}

async function offerOwnFile(n8n, simulator) {
	const form = await n8n.publish(loadExample('try-your-file', simulator, {}));
	const file = path.join(OUTPUT, 'made-up-reconciliation.csv');
	fs.writeFileSync(file, portalFile(linesOfInvoice(simulator.data, 'G000000104')));
	console.log(`\nPrice your own file: ${formUrlOf(n8n, form)}\nA made-up one to try: ${file}`);
}

async function main() {
	const interrupted = Promise.race(
		['SIGINT', 'SIGTERM'].map((signal) => new Promise((resolve) => process.on(signal, resolve))),
	);
	console.log('Building and packing the package.');
	pack();
	console.log('Starting the simulated Partner Center and n8n.');
	const [simulator, n8n] = await Promise.all([startSimulator({ isUntidy: true }), startN8n()]);
	try {
		await Promise.race([play(n8n, simulator), interrupted]);
		console.log(`\nEditor:   ${n8n.url}\nEmail:    ${OWNER.email}\nPassword: ${OWNER.password}`);
		for (const [role, { user, password }] of Object.entries(FORM_LOGINS))
			console.log(`Forms, as the ${role}: ${user} / ${password}`);
		await offerOwnFile(n8n, simulator);
		if (process.argv.includes('--once')) return;
		console.log('\nPress Ctrl-C to stop. Nothing is kept.');
		await Promise.race([interrupted, once(n8n.process.child, 'exit')]);
	} finally {
		await Promise.all([n8n.stop(), simulator.stop()]);
	}
}

main().catch((error) => {
	console.error(error);
	process.exit(1);
});
