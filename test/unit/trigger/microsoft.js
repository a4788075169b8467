const { createPrivateKey, sign } = require('node:crypto');
const { DAY, guid } = require('../../simulator/data');
const { createEvent, uniqueTime } = require('../../simulator/events');
const { auditRoutes } = require('../../simulator/routes/audit');
const { invoiceRoutes } = require('../../simulator/routes/invoices');
const { fault } = require('../../simulator/routes/replies');
const { webhookRoutes } = require('../../simulator/routes/webhooks');
const { Pki } = require('../../simulator/pki');
const { findRoute } = require('../../simulator/server');
const { VirtualClock, reply } = require('../helpers');

const CERTIFICATES = 'https://certificates.example';
const ATTEMPTS = 10;
const NO_ANSWER = { reason: 'it did not answer in time', neverSent: false };
const CUSTOMERS = ['Contoso', 'Fabrikam'].map((name) => ({
	name,
	id: guid(name),
	licenses: { id: guid(`${name}'s licenses`), quantity: 12 },
}));

// Certificates are dated by the real clock, and must hold on the simulated one.
const realNow = jest.spyOn(Date, 'now').mockReturnValue(new VirtualClock().now());
const pki = new Pki(CERTIFICATES);
realNow.mockRestore();
const signingKey = createPrivateKey(pki.signer.key.privatePem);

const TRUST = { certificateUrlPrefixes: CERTIFICATES, trustedRoots: pki.root.pem };
const certificateAt = (url) => pki.files.get(url.slice(CERTIFICATES.length));

/** How an event's audit record differs from the usual one. */
const RECORDS = {
	listed: (record) => record,
	withoutId: (record) => ({ ...record, id: undefined }),
	inAnotherForm: (record) => ({ ...record, id: guid(record.id) }),
	late: (record) => record,
	none: undefined,
};
const LATE = 0.4 * DAY;

/** One tenant of the simulator, on a simulated clock and without sockets. */
class Tenant {
	registration;
	requests = [];
	pageSize = 100;
	auditPageSize = 500;
	data = {
		customers: CUSTOMERS,
		referrals: [{ id: guid('referral') }],
		invoices: [],
		auditRecords: [],
		eventAudits: new Map(),
	};
	#routes = [webhookRoutes, invoiceRoutes, auditRoutes].flatMap((make) => make(this));
	#found = new Map();

	constructor(name, { clock, faults, network }) {
		Object.assign(this, { name, clock, faults, network });
	}

	answer({ method, url, headers, body, timeout }, { hasEnded } = {}) {
		if (this.faults.has('apiHangs')) return this.clock.sleep(timeout).then(() => NO_ANSWER);
		const { pathname: path, searchParams } = new URL(url);
		const token = { 'ms-continuationtoken': headers['MS-ContinuationToken'] };
		const request = { method, path, headers: token, body, query: Object.fromEntries(searchParams) };
		this.requests.push(request);
		const line = method + path;
		if (!this.#found.has(line)) this.#found.set(line, findRoute(this.#routes, request));
		const { status = 200, json } =
			(this.faults.has('apiDown') && { status: 503 }) ||
			((hasEnded || this.faults.has('credentialRefused')) && fault(403, 900308, 'No role.')) ||
			this.#found.get(line).handler(request);
		return reply(status, json);
	}

	/** Something happens. Two tenants can have one invoice number, and two events one `time`. */
	happen(
		eventName,
		{ record = 'listed', customer = 0, time = uniqueTime(this.clock.now()), ...form } = {},
	) {
		const { data, clock } = this;
		const invoiceId = eventName === 'invoice-ready' ? `G${100 + data.invoices.length}` : undefined;
		const invoiceDate = new Date(clock.now() - 4 * DAY).toISOString().slice(0, 10);
		if (invoiceId) data.invoices.push({ id: invoiceId, invoiceDate, invoiceType: 'OneTime' });
		const auditRecords = [];
		const details = { ...form, audit: {}, customer: CUSTOMERS[customer], invoiceId, time };
		const body = createEvent({ ...data, auditRecords }, eventName, details);
		const listed = auditRecords.flatMap((one) => RECORDS[record]?.(one) ?? []);
		if (record === 'late') clock.after(LATE, () => data.auditRecords.push(...listed));
		else data.auditRecords.push(...listed);
		const isListed = invoiceId !== undefined || listed.length > 0;
		const listedAt = isListed
			? clock.now() + (record === 'late' && !invoiceId ? LATE : 0)
			: undefined;
		return {
			eventName,
			body,
			time,
			invoiceId,
			customerId: details.customer.id,
			listedAt,
			at: clock.now(),
			tenant: this,
		};
	}

	/** Ten attempts in about nine minutes. Gives their HTTP statuses. Whether a retry heeds a new URL is not known. */
	async deliver({ eventName, body }, { keepsUrl } = {}) {
		const firstUrl = this.registration?.webhookUrl;
		const signature = `Signature ${sign('sha256', Buffer.from(body), signingKey).toString('base64')}`;
		const statuses = [];
		while (this.registration?.webhookEvents.includes(eventName) && statuses.length < ATTEMPTS) {
			const headers = {
				'x-ms-signature': signature,
				'x-ms-signature-algorithm': 'rsa-sha256',
				'x-ms-certificate-url': this.faults.has('certificateMoved')
					? 'https://moved.example/signer.cer'
					: pki.signer.url,
			};
			const request = {
				url: keepsUrl ? firstUrl : this.registration.webhookUrl,
				headers,
				body: Buffer.from(body),
			};
			statuses.push((await this.network({ ...request, sender: this })).status);
			if (statuses.at(-1) === 200) break;
			if (statuses.length < ATTEMPTS) await this.clock.sleep(500 * 2 ** statuses.length);
		}
		return statuses;
	}
}

module.exports = { LATE, RECORDS, TRUST, Tenant, certificateAt };
