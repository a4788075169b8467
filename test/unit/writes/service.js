const { reply } = require('../helpers');

const SECOND = 1000;
const BROKEN = { reason: 'the connection broke', neverSent: false };

/** How a write goes: its answer, if not the usual one, and after how long it is made, if at all. */
const SENDS = {
	ok: { madeAfter: 0 },
	showsLate: { madeAfter: 11 * SECOND },
	ignored: { answer: reply(200, {}) },
	ignoresAction: { madeAfter: 0, changes: { scheduledActions: undefined } },
	accepted: { answer: reply(202), madeAfter: 30 * SECOND },
	acceptedAndDropped: { answer: reply(202) },
	acceptedTooSlowly: { answer: reply(202), madeAfter: 400 * SECOND },
	replyLost: { answer: BROKEN, madeAfter: 0 },
	replyLostAndLate: { answer: BROKEN, madeAfter: 15 * SECOND },
	requestLost: { answer: BROKEN },
	failed: { answer: reply(503) },
	timedOutButMade: { answer: reply(504), madeAfter: 0 },
	madeThenOutage: { answer: reply(504), madeAfter: 0, outage: 90 * SECOND },
	refused: { answer: reply(403, { code: 800067 }), isRefusal: true },
	conflict: { answer: reply(409, { code: 800082 }), isRefusal: true },
	throttled: { answer: reply(429, '', { 'retry-after': '7' }), isRefusal: true },
};
const READS = { ok: undefined, broken: BROKEN, failed: reply(500), refused: reply(403) };

const CUSTOMER = 'aaaaaaaa-0000-4000-8000-000000000001';
const SUBSCRIPTION = 'bbbbbbbb-0000-4000-8000-000000000001';
const cartIdOf = (index) => `cccccccc-0000-4000-8000-00000000000${index}`;
const CART_TOTAL = 120;

/** One subscription and a few carts, in simulated time. `sends` is what really happened. */
class Service {
	sends = [];
	orders = [];
	subscription = {
		offerId: 'CFQ7TTC0LH18:0001:CFQ7TTC0P0Q1',
		productType: { id: 'OnlineServicesNCE' },
		status: 'active',
		quantity: 20,
		refundableQuantity: { totalQuantity: 99 },
		autoRenewEnabled: true,
		termDuration: 'P1Y',
		commitmentEndDate: '2027-06-13T00:00:00Z',
	};
	#downUntil = 0;
	#lastRead = new Map();

	constructor(clock, { sendFates, readFates, orderStatus, listedAfter }) {
		Object.assign(this, { clock, orderStatus, listedAfter });
		this.sendFates = [...sendFates];
		this.readFates = [...readFates];
	}

	/** `asker` is the request for which the call is made. */
	answer({ method, url, body }, asker) {
		this.settle(this.clock.now());
		const path = new URL(url).pathname;
		if (method !== 'GET') return this.#write(path, body && JSON.parse(body), asker);
		const fault = this.clock.now() < this.#downUntil ? READS.failed : READS[this.readFates.shift()];
		return fault ?? reply(200, this.#read(path, asker));
	}

	settle(now) {
		const due = this.sends.filter(({ madeAt, isMade }) => !isMade && madeAt <= now);
		for (const send of due.sort((one, other) => one.madeAt - other.madeAt)) {
			send.isMade = true;
			if (send.body) this.subscription = send.body;
			else if (!this.orderOf(send.cartId)) this.#order(send);
		}
	}

	/** Somebody changes the seats in the portal, by more than any request may. */
	rivalAdds() {
		this.settle(this.clock.now());
		this.subscription = { ...this.subscription, quantity: this.subscription.quantity + 20 };
	}

	orderOf(cartId) {
		return this.orders.find((order) => order.cartId === cartId);
	}

	#order({ cartId, madeAt }) {
		const line = { offerId: this.#lineOf(cartId).catalogItemId, quantity: 1 };
		this.orders.push({
			id: `order${this.orders.length}`,
			cartId,
			status: this.orderStatus,
			creationDate: new Date(madeAt).toISOString(),
			lineItems: [{ ...line, ...(this.orderStatus === 'completed' && { subscriptionId: cartId }) }],
		});
	}

	#lineOf(cartId) {
		const catalogItemId = `CFQ7TTC0LDPB:000${cartId.at(-1)}:A`;
		return {
			catalogItemId,
			quantity: 1,
			currencyCode: 'USD',
			pricing: { extendedPrice: CART_TOTAL },
		};
	}

	#read(path, asker) {
		const [, , , , kind, id] = path.split('/');
		if (!kind) return { companyProfile: { companyName: 'Contoso', domain: 'contoso.example' } };
		if (kind === 'subscriptions') {
			this.#lastRead.set(asker, { basis: this.subscription, sendsBefore: this.sends.length });
			return this.subscription;
		}
		if (kind === 'carts')
			return { id, status: this.orderOf(id) ? 'Ordered' : 'Active', lineItems: [this.#lineOf(id)] };
		const isListed = (one) => Date.parse(one.creationDate) + this.listedAfter <= this.clock.now();
		return id ? this.orders.find((one) => one.id === id) : { items: this.orders.filter(isListed) };
	}

	#write(path, body, asker) {
		const now = this.clock.now();
		const {
			answer,
			madeAfter,
			outage = 0,
			isRefusal,
			changes,
		} = SENDS[this.sendFates.shift() ?? 'ok'];
		const cartId = body ? undefined : path.split('/')[5];
		const { basis, sendsBefore } = this.#lastRead.get(asker) ?? {};
		const unseen = this.sends.slice(sendsBefore).filter((one) => one.body && !one.isRefusal);
		this.sends.push({
			asker,
			body: body && { ...body, ...changes },
			basis,
			unseen,
			cartId,
			isRefusal,
			wasAccepted: !answer || answer.status < 300,
			madeAt: now + madeAfter,
		});
		this.#downUntil = now + outage;
		this.settle(now);
		return answer ?? reply(200, body ?? { orders: [this.orderOf(cartId) ?? []].flat() });
	}
}

module.exports = { CART_TOTAL, CUSTOMER, READS, SENDS, SUBSCRIPTION, Service, cartIdOf };
