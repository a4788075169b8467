const { clientWith, reply, source } = require('../helpers');

const { Ledger } = source('plumbing/writes/ledger');
const { Writer } = source('plumbing/writes/writer');

const IDS = { customerId: 'c', subscriptionId: 's' };
const LICENSE = {
	offerId: 'CFQ7TTC0LH18:0001:CFQ7TTC0P0Q1',
	offerName: 'Basic',
	status: 'active',
	quantity: 10,
	autoRenewEnabled: true,
	termDuration: 'P1Y',
	billingCycle: 'monthly',
	commitmentEndDate: '2027-01-13T00:00:00Z',
	refundableQuantity: { totalQuantity: 3 },
};
const action = (actionType, more) => ({
	scheduledActions: [{ scheduleType: 'TermEnd', actionType, ...more }],
});
const renewing = (instructions) => ({ scheduledNextTermInstructions: instructions });

/** One subscription. `keep` gives what the service makes of a body, and `eligible` its reply on what it can renew as. */
function serviceOf(fields, { keep = (body) => body, eligible = reply(404), answer } = {}) {
	let held = { ...LICENSE, ...fields };
	const { client, clock, sent } = clientWith(({ method, url, body }) => {
		if (url.endsWith('/s/transitionEligibilities?eligibilityType=scheduled')) return eligible;
		if (method !== 'PATCH') return held === undefined ? reply(403) : reply(200, held);
		held = keep(JSON.parse(body), held);
		return answer ?? reply(200, held ?? JSON.parse(body));
	});
	const ledger = new Ledger(clock);
	const writerOf = (item) => new Writer(ledger, { executionId: '1', node: 'node', index: 0 }, item);
	const patches = () => sent.filter(({ method }) => method === 'PATCH');
	return {
		client,
		clock,
		writer: writerOf(0),
		writerOf,
		patches,
		bodies: () => patches().map(({ body }) => JSON.parse(body)),
	};
}

module.exports = { IDS, LICENSE, action, renewing, serviceOf };
