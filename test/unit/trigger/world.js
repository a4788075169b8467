const { VirtualClock, reply } = require('../helpers');
const { TRUST, Tenant, certificateAt } = require('./microsoft');
const { MINUTE, N8nStandIn, ROOT } = require('./n8nStandIn');

const REFUSED = { reason: 'the connection was refused', neverSent: true };
const OTHER_SYSTEM = 'https://tool.example/hook';

/** An n8n, two tenants and the network between them. `faults` has what is wrong just now. */
class World {
	clock = new VirtualClock();
	faults = new Set();
	/** What the system at OTHER_SYSTEM has been sent. */
	forwarded = [];
	/** The deliveries that the present overload has let in, one of each tenant. */
	feltOverload = [];

	constructor() {
		const { clock, faults } = this;
		const surroundings = { clock, faults, network: (request) => this.#carry(request) };
		const download = (url) => ({ status: 200, bytes: certificateAt(url) });
		this.n8n = new N8nStandIn({ ...surroundings, download });
		[this.tenant, this.otherTenant] = ['sandbox', 'production'].map(
			(name) => new Tenant(name, surroundings),
		);
		this.credential = this.credentialFor(this.tenant);
	}

	async #carry(request) {
		const { faults, n8n } = this;
		if (!request.url.startsWith(ROOT)) return this.forwarded.push(request) && reply(200);
		if (!n8n.process || faults.has('tunnelDown')) return REFUSED;
		if (faults.has('probesRefused') && request.headers['x-partner-center-probe']) return reply(403);
		if (!request.sender || !faults.has('overloaded'))
			// A process that stops meanwhile never answers.
			return await Promise.race([n8n.serve(request), this.clock.sleep(MINUTE).then(() => REFUSED)]);
		// One delivery gets in, too late for its sender. No node sees the others.
		if (!this.feltOverload.some(({ sender }) => sender === request.sender)) {
			this.feltOverload.push(request);
			void n8n.serve(request, { senderLeaves: true });
		}
		return reply(503, 'Database is not ready');
	}

	credentialFor(tenant) {
		return { id: `for ${tenant.name}`, tenant };
	}

	parameters(events, options) {
		return { events, options: { ...TRUST, ...options } };
	}

	async publish(events, options, credential = this.credential) {
		const workflow = this.n8n.create(this.parameters(events, options), credential);
		expect(await this.n8n.publish(workflow)).toBeUndefined();
		return workflow;
	}

	/** Something happens, and is delivered. */
	async send(eventName, form, tenant = this.tenant) {
		const event = tenant.happen(eventName, form);
		return Object.assign(event, { statuses: await tenant.deliver(event) });
	}

	async pass(minutes) {
		await this.clock.sleep(minutes * MINUTE);
	}

	async during(fault, work) {
		this.feltOverload = [];
		this.faults.add(fault);
		const result = await work();
		this.faults.delete(fault);
		return result;
	}

	registerOtherSystem(webhookEvents) {
		this.tenant.registration = { webhookUrl: `${OTHER_SYSTEM}?code=hush`, webhookEvents };
		return this.tenant.registration;
	}
}

/** Runs `story` in a new world. Pauses between tries get no jitter, so that a history repeats exactly. */
async function inWorld(story) {
	const { random } = Math;
	Math.random = () => 0.5;
	const world = new World();
	const result = await world.clock.run(story(world)).finally(() => (Math.random = random));
	expect(world.n8n.loggedErrors).toEqual([]);
	return result;
}

/** Whether a workflow's item is this event, delivered or recovered. */
function isItemOf(event, item) {
	if (item.eventName !== event.eventName) return false;
	if (event.invoiceId) return item.invoiceId === event.invoiceId;
	const digitsOf = (time) =>
		time
			.replace(/(Z|\+00:00)$/, '')
			.replace(/\D/g, '')
			.padEnd(21, '0');
	return (
		digitsOf(item.raw.ResourceChangeUtcDate) === digitsOf(event.time) &&
		(item.customerId ?? event.customerId) === event.customerId
	);
}

/** The workflow has had exactly these events, once each, and exactly these reports. */
function expectOutcome({ items, reports }, events, wordsOfReports = []) {
	const counts = events.map((event) => items.filter((item) => isItemOf(event, item)).length);
	expect({ counts, items: items.length, reports: reports.map(({ message }) => message) }).toEqual({
		counts: events.map(() => 1),
		items: events.length,
		reports: wordsOfReports.map((words) => expect.stringMatching(words)),
	});
}

const scenario = (name, story) => test(name, () => inWorld(story));

module.exports = { MINUTE, expectOutcome, inWorld, isItemOf, scenario };
