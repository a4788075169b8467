const { DAY, createData } = require('./data');
const { Dispatcher } = require('./dispatcher');
const { APP, Entra } = require('./entra');
const { createEvent } = require('./events');
const { defaultBilling, graph } = require('./graph');
const { partnerCenter } = require('./partnerCenter');
const { Pki } = require('./pki');
const { referralsApi } = require('./referralsApi');
const { defaultBuying } = require('./routes/carts');
const { defaultGdap } = require('./routes/gdap');
const { Host } = require('./server');
const { createUntidyData } = require('./untidy');

/** One partner tenant: Entra, the three APIs and the certificate host, each on a loopback port. */
class Simulator {
	/** The tenant's one webhook registration. */
	registration;
	/** Takes the time of a call, and gives the seconds that it must wait. */
	throttle;
	/** Where a URL is really served, when the simulator stands in for public hosts. */
	toLoopback = (url) => url;
	auditEndDateCounts = true;
	auditLimitIsExact = true;
	auditPageSize = 40;
	nextInvoiceNumber = 205;

	/** The default page size is tiny, so that every list has several pages. */
	constructor({ customerCount, pageSize = 2, tenantId, isUntidy = false } = {}) {
		this.pageSize = pageSize;
		this.data = (isUntidy ? createUntidyData : createData)({ customerCount });
		this.entra = new Entra(() => [this.api.url, this.graph.url, this.referrals.url], tenantId);
		this.dispatcher = new Dispatcher(this);
		this.login = new Host((request) => this.entra.handle(request));
		this.api = new Host(partnerCenter(this));
		this.graph = new Host(graph(this));
		this.referrals = new Host(referralsApi(this));
		this.certificates = new Host(({ path }) =>
			this.pki.files.has(path) ? { body: this.pki.files.get(path) } : { status: 404 },
		);
		this.hosts = [this.login, this.api, this.graph, this.referrals, this.certificates];
		this.reset();
	}

	async start() {
		await Promise.all(this.hosts.map((host) => host.start()));
		this.pki = new Pki(this.certificates.url);
		return this;
	}

	async stop() {
		this.dispatcher.stop();
		await Promise.all(this.hosts.map((host) => host.stop()));
	}

	/** Ends faults and forgets requests. The registration, the data and the tokens stay. */
	reset() {
		for (const host of this.hosts) {
			host.heal();
			host.requests = [];
		}
		this.throttle = undefined;
		this.writeQuirks = [];
		/** Shows subscriptions as they will be then. */
		this.daysAhead = 0;
		/** The same for one subscription or cart, by its id. */
		this.quirksOf = new Map();
		this.gdap = defaultGdap();
		this.buying = defaultBuying();
		this.priceFiles = {};
		this.billing = defaultBilling(this.data.customers);
	}

	emit(eventName, details) {
		return this.dispatcher.emit(eventName, details);
	}

	/** Lists a new invoice, which is dated some days back as real ones can be, and gives its id. */
	issueInvoice(like = this.data.invoices[0]) {
		const { invoices, exports } = this.data;
		const id = `G${String(this.nextInvoiceNumber++).padStart(9, '0')}`;
		const invoiceDate = `${new Date(Date.now() - 4 * DAY).toISOString().slice(0, 10)}T00:00:00Z`;
		invoices.push({ ...like, id, invoiceDate });
		if (exports.has(like.id)) exports.set(id, { ...exports.get(like.id) });
		return id;
	}

	createEvent(eventName, details) {
		return createEvent(this.data, eventName, details);
	}

	/** The fields of a credential for one of `api`, `graph`, `referrals` and `gdap`. */
	credentialFor(host) {
		const { tenantId } = this.entra;
		return {
			...APP,
			tenantId,
			cloud: 'custom',
			loginUrl: this.login.url,
			apiUrl: this[host === 'gdap' ? 'graph' : host].url,
		};
	}

	/** The trigger options that make it trust this simulator's signer. */
	get trust() {
		const { url } = this.certificates;
		return { certificateUrlPrefixes: `${url}/cert/\n${url}/pki/`, trustedRoots: this.pki.root.pem };
	}
}

module.exports = { startSimulator: (options) => new Simulator(options).start() };
