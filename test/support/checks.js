const fs = require('node:fs');
const { until } = require('./wait');
const { webhookIdOf } = require('./workflows');

const EVERY_MINUTE = { checkEveryMinutes: 1 };
const CATCH_UP = { ...EVERY_MINUTE, catchUp: true };
const REGISTRATION = /^GET \/webhooks\/v1\/registration$/;

/** At this level the trigger logs the end of each check, which `nextCheck` waits for. */
const SHOWS_CHECKS = { N8N_LOG_LEVEL: 'debug' };
const CHECK_ENDED = /Partner Center trigger (\S+) ended its check of (\S+Z)/g;

const logs = new Map();

/** When each trigger's last finished check began. Only what the log has gained is read. */
function finishedChecks(file) {
	const log = logs.get(file) ?? { position: 0, checks: new Map() };
	logs.set(file, log);
	const gained = Buffer.alloc(fs.statSync(file).size - log.position);
	const descriptor = fs.openSync(file);
	fs.readSync(descriptor, gained, { position: log.position });
	fs.closeSync(descriptor);
	const lines = gained.subarray(0, gained.lastIndexOf('\n') + 1);
	log.position += lines.length;
	for (const [, webhookId, time] of lines.toString().matchAll(CHECK_ENDED))
		log.checks.set(webhookId, Date.parse(time));
	return log.checks;
}

/** Waits until each workflow's trigger has made a whole check that began after this call. */
async function nextCheck(n8n, ...workflows) {
	const now = Date.now();
	const hasChecked = (workflow) =>
		finishedChecks(n8n.process.logFile).get(webhookIdOf(workflow)) > now;
	await until('the next check', () => workflows.every(hasChecked), { timeout: 240_000 });
}

/** Names the change that a delivered or a recovered item, or a payload, is about. */
function changeOf(event) {
	const raw = event.raw ?? JSON.parse(event);
	if (raw.EventName === 'invoice-ready') return raw.ResourceUri.split('/').at(-1);
	const [, time, fraction = ''] = /^([^.+Z]*)(?:\.(\d+))?/.exec(raw.ResourceChangeUtcDate);
	return `${raw.EventName} ${time}.${fraction.padEnd(7, '0')}`;
}

const changesOf = (events) => events.map(changeOf).sort();

/** Something happens in Partner Center. Gives the payload, which is not sent yet. */
function happen(simulator, eventName, details) {
	const invoiceId = eventName === 'invoice-ready' ? simulator.issueInvoice() : undefined;
	return simulator.createEvent(eventName, { invoiceId, ...details });
}

module.exports = {
	CATCH_UP,
	EVERY_MINUTE,
	REGISTRATION,
	SHOWS_CHECKS,
	changesOf,
	happen,
	nextCheck,
};
