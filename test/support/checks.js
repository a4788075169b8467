const { delay, until } = require('./wait');

const EVERY_MINUTE = { checkEveryMinutes: 1 };
const REGISTRATION = /^GET \/webhooks\/v1\/registration$/;
const AUDIT_LOG = /^GET \/v1\/auditrecords/;
const INVOICES = /^GET \/v1\/invoices\?/;
const QUIET = 6000;

/** Waits until the triggers' next check has made a request like `reading`, and has calmed down. */
async function nextCheck({ api }, reading = REGISTRATION) {
	const earlier = api.seen(reading).length;
	await until('the next check', () => api.seen(reading).length > earlier, { timeout: 90_000 });
	await until('the check to end', () => Date.now() - api.requests.at(-1).at > QUIET);
}

/** Waits for what a check has begun, but not as long as until the next one. */
const beforeNextCheck = (what, isDone) => until(what, isDone, { timeout: 40_000 });

/** For checks that cannot be seen from Partner Center's side, or must not happen. */
const timeOfACheck = () => delay(60_000 + QUIET);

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
	AUDIT_LOG,
	EVERY_MINUTE,
	INVOICES,
	REGISTRATION,
	beforeNextCheck,
	changesOf,
	happen,
	nextCheck,
	timeOfACheck,
};
