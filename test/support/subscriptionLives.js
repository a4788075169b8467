// The oracle for bills. It tells what customers did, and keeps the price of each step as it was agreed.
// Microsoft's lines are derived from the story. Nothing here reads a line, or shares code with the package.
const { guid } = require('../simulator/data');
const { randomFrom } = require('../simulator/untidy/random');

const DAY = 86_400_000;
/** A day is a count of days since 1970. */
const dayOf = (year, month, date) => Date.UTC(year, month, date) / DAY;
const iso = (day) => new Date(day * DAY).toISOString().slice(0, 10);
const [FIRST_DAY, LAST_DAY] = [dayOf(2026, 0, 1), dayOf(2027, 3, 30)];
const DEFAULT_MARKUP = 15;

const PRODUCTS = [
	['CFQ7TTC0LH18', 'Microsoft 365 Business Basic', 480],
	['CFQ7TTC0LDPB', 'Microsoft 365 Business Standard', 1008],
	['CFQ7TTC0LCHC', 'Microsoft 365 Business Premium', 1760],
	['CFQ7TTC0LFLX', 'Microsoft 365 E3', 2880],
	['CFQ7TTC0LFLZ', 'Microsoft 365 E5', 4560],
].map(([id, name, cents]) => ({ id, name, cents }));
/** [months of the term, months of a cycle, the billing plan, Microsoft's words for both] */
const PLANS = [
	[1, 1, 'monthly', 'One-Month commitment for monthly billing', 'Monthly'],
	[12, 1, 'monthly', 'One-Year commitment for monthly/yearly billing', 'Monthly'],
	[12, 1, 'monthly', 'One-Year commitment for monthly/yearly billing', 'Monthly'],
	[12, 12, 'annual', 'One-Year commitment for monthly/yearly billing', 'Annual'],
	[36, 36, 'once', 'Three-Years commitment for monthly/yearly billing', ''],
];

/** Microsoft's tables: a term of a year that is bought on a month's last two days keeps to the month's end. */
function later(day, months, { keepsToMonthEnd }) {
	const date = new Date(day * DAY);
	const [year, month] = [date.getUTCFullYear(), date.getUTCMonth()];
	const [left, last] = [dayOf(year, month + 1, 0) - day, dayOf(year, month + months + 1, 0)];
	if (keepsToMonthEnd && left < 2) return last - left;
	return Math.min(last, dayOf(year, month + months, date.getUTCDate()));
}

/** The first day of each cycle, and that of the next term. */
function cyclesFrom(day, [termMonths, cycleMonths]) {
	return Array.from({ length: termMonths / cycleMonths + 1 }, (_, index) =>
		later(day, index * cycleMonths, { keepsToMonthEnd: termMonths > cycleMonths }),
	);
}

/** A half goes away from zero. */
const rounded = (top, bottom) =>
	Math.sign(top) * Math.floor((2 * Math.abs(top) + bottom) / (2 * bottom)) + 0;

class Partner {
	/** Each has the `day` on which Microsoft charges it, its `lines`, and the bill's line that is `expected`. */
	steps = [];

	constructor(seed) {
		this.random = randomFrom(seed);
		// Whether Microsoft moves `SubscriptionStartDate` at a renewal is not known.
		this.keepsFirstStart = this.chance(30);
		this.listPriceRises = FIRST_DAY + this.random(30, 400);
		this.prices = new Map(PRODUCTS.map((product) => [product, this.pricesOf(product)]));
	}

	chance(percent) {
		return this.random(1, 100) <= percent;
	}

	pick(entries) {
		return entries[this.random(0, entries.length - 1)];
	}

	/** What the partner has told its customers of one product. */
	pricesOf({ cents }) {
		const rate = (raise) =>
			this.chance(75) ? { monthly: 2 * cents + raise } : { markup: this.random(5, 40) };
		const [rises, sale] = [this.random(20, 380), this.random(20, 380)].map(
			(day) => FIRST_DAY + day,
		);
		return {
			base: rate(0),
			raised: { rate: rate(300), day: rises, atRenewal: this.chance(40) },
			paidAnnually: this.chance(40) && rate(-50),
			sale: this.chance(30) && { rate: rate(-100), first: sale, last: sale + 40 },
		};
	}

	/** The first customer has had a sale of its own. */
	rateFor({ customer, product, plan, termStart }, day) {
		const { base, raised, paidAnnually, sale } = this.prices.get(product);
		if (sale && customer.index === 0 && day >= sale.first && day <= sale.last) return sale.rate;
		if (paidAnnually && plan[2] === 'annual') return paidAnnually;
		return (raised.atRenewal ? termStart : day) >= raised.day ? raised.rate : base;
	}

	/** The same as the rows of a sheet. */
	get rules() {
		const row = ({ monthly, markup }) => (monthly ? { monthlyPrice: monthly / 100 } : { markup });
		return [...this.prices].flatMap(([{ id }, { base, raised, paidAnnually, sale }]) =>
			[
				row(base),
				{ ...row(raised.rate), [raised.atRenewal ? 'termsFrom' : 'from']: iso(raised.day) },
				paidAnnually && { ...row(paidAnnually), billingPlan: 'annual' },
				sale && {
					...row(sale.rate),
					customer: 'firm0.example',
					from: iso(sale.first),
					to: iso(sale.last),
				},
			].flatMap((rule) => (rule ? { sku: `${id}:0001`, ...rule } : [])),
		);
	}

	listCents({ product, plan }, day) {
		return Math.round(product.cents * (day >= this.listPriceRises ? 1.09 : 1)) * plan[1];
	}

	/** Microsoft's lines for some seats, from a day to the end of the cycle. E5 comes in two parts. */
	linesOf(subscription, type, seats, { day, days }) {
		const { customer, product, plan, cycle, promotion, paidCents } = subscription;
		const whole = cycle.next - cycle.first;
		const cut = (count, tenths) =>
			Math.sign(seats) *
			Math.floor((count * paidCents * (100 - promotion) * days * tenths) / (1000 * whole));
		return (product.name.endsWith('E5') ? [8, 2] : [10]).map((tenths) => ({
			CustomerId: guid(`firm ${customer.index}`),
			CustomerName: `Firm ${customer.index}`,
			CustomerDomainName: `firm${customer.index}.example`,
			SubscriptionId: subscription.id,
			ProductId: product.id,
			SkuId: '0001',
			SkuName: product.name,
			PublisherName: 'Microsoft Corporation',
			TermAndBillingCycle: plan[3],
			BillingFrequency: plan[4],
			SubscriptionStartDate: iso(
				this.keepsFirstStart ? subscription.firstDay : subscription.termStart,
			),
			SubscriptionEndDate: iso(subscription.cycles.at(-1) - 1),
			ChargeType: type,
			ChargeStartDate: iso(day),
			ChargeEndDate: iso(cycle.next - 1),
			UnitPrice: this.listCents(subscription, day) / 100,
			EffectiveUnitPrice: cut(1, tenths) / 100,
			BillableQuantity: Math.abs(seats),
			Subtotal: cut(Math.abs(seats), tenths) / 100,
			PromotionId: promotion ? 'PROMOTION' : '',
			ReferenceId: `${subscription.id} ${type} ${day}`,
		}));
	}

	/** One step that changes what is paid for. `quantities` are below zero for a refund. */
	charge(subscription, type, day, quantities, days = subscription.cycle.next - day) {
		const { cycle, plan } = subscription;
		const lines = quantities.flatMap((seats) =>
			this.linesOf(subscription, type, seats, { day, days }),
		);
		const seats = quantities.reduce((sum, one) => sum + one);
		const cost = lines.reduce((sum, { Subtotal }) => sum + Math.round(100 * Subtotal), 0);
		const { monthly, markup } = cycle.rate;
		const [top, bottom] = monthly
			? [monthly * plan[1] * seats * days, cycle.next - cycle.first]
			: [cost * (100 + markup), 100];
		const expected = {
			subscriptionId: subscription.id,
			from: iso(day),
			quantity: seats,
			cents: rounded(top, bottom),
		};
		this.steps.push({ day, lines, expected });
		return { day, lines, cost, top, bottom };
	}

	/** For a cycle in which nothing else has happened. It can come on the next invoice. */
	credit(subscription, { day, lines: [line], cost, top, bottom }) {
		const [isWhole, { markup }] = [this.chance(50), subscription.cycle.rate];
		const cents = isWhole ? cost : Math.floor(cost / 4);
		const price = markup
			? rounded(cents * (100 + markup), 100)
			: Math.round((top / bottom / cost) * cents + 1e-7);
		this.steps.push({
			day: day + (this.chance(15) ? 31 : 0),
			lines: [
				{ ...line, ChargeType: 'customerCredit', BillableQuantity: 1, Subtotal: -cents / 100 },
			],
			expected: { subscriptionId: subscription.id, from: iso(day), kind: 'credit', cents: -price },
		});
	}

	upgrade(subscription, day) {
		const product = PRODUCTS[PRODUCTS.indexOf(subscription.product) + 1];
		const seats = this.random(1, subscription.seats);
		this.charge(subscription, 'convert', day, [-seats]);
		subscription.seats -= seats;
		const { customer, plan, cycles } = subscription;
		this.live({ customer, product, plan, seats, cycles, promotion: 0 }, day, 'convert');
	}

	/** What the customer does between a cycle's charge and its end. */
	passCycle(subscription, opening, isFirstOfTerm) {
		const { cycle } = subscription;
		if (isFirstOfTerm && this.chance(8)) {
			const day = opening.day + this.pick([0, 1, 1, 1, 3, 6]);
			if (day >= cycle.next) return;
			const isWithin24Hours = day === opening.day + 1 && this.chance(60);
			this.charge(
				subscription,
				'cancelImmediate',
				day,
				[-subscription.seats],
				cycle.next - (isWithin24Hours ? opening.day : day),
			);
			subscription.seats = 0;
			return;
		}
		if (this.chance(2)) return this.credit(subscription, opening);
		const gap = () => this.random(1, (45 * subscription.plan[1] ** 0.5) | 0);
		for (
			let day = opening.day + gap();
			day < Math.min(cycle.next, LAST_DAY) && subscription.seats > 0;
			day += gap()
		) {
			const { seats, product } = subscription;
			if (this.chance(5) && product !== PRODUCTS.at(-1)) this.upgrade(subscription, day);
			else {
				const isRemoval = isFirstOfTerm && day < opening.day + 7 && seats > 1;
				subscription.seats += isRemoval ? -this.random(1, seats - 1) : this.random(1, 9);
				this.charge(subscription, isRemoval ? 'removeQuantity' : 'addQuantity', day, [
					-seats,
					subscription.seats,
				]);
			}
		}
	}

	live(bought, firstDay, firstType) {
		const subscription = {
			...bought,
			id: guid(`subscription ${this.steps.length} ${firstDay}`),
			firstDay,
			termStart: firstDay,
		};
		subscription.paidCents = this.listCents(subscription, firstDay);
		for (let [day, type] = [firstDay, firstType]; day <= LAST_DAY && subscription.seats > 0;) {
			if (day === subscription.cycles.at(-1)) {
				// Microsoft locks its price for a term, and a promotion ends with it.
				const paidCents = this.listCents(subscription, day);
				Object.assign(subscription, {
					termStart: day,
					cycles: cyclesFrom(day, subscription.plan),
					promotion: 0,
					paidCents,
				});
				type = 'renew';
			}
			const index = subscription.cycles.findLastIndex((first) => first <= day);
			const [first, next] = subscription.cycles.slice(index);
			subscription.cycle = { first, next, rate: this.rateFor(subscription, day) };
			const opening = this.charge(subscription, type, day, [subscription.seats]);
			this.passCycle(subscription, opening, ['new', 'renew'].includes(type));
			[day, type] = [next, 'cycleCharge'];
		}
	}

	/** A second subscription can be aligned to the first one's end, and then takes over its cycles. */
	serve(customer) {
		const month = this.random(0, 9);
		const day = this.chance(50)
			? dayOf(2026, month + 1, -this.random(0, 3))
			: dayOf(2026, month, this.random(1, 28));
		const plan = this.pick(PLANS);
		const bought = () => ({
			customer,
			plan,
			product: this.pick(PRODUCTS),
			seats: this.random(1, 120),
			promotion: this.pick([0, 0, 0, 3, 10, 25]),
		});
		const cycles = cyclesFrom(day, plan);
		this.live({ ...bought(), cycles }, day, 'new');
		const second = day + this.random(1, 150);
		const isAligned = second < cycles.at(-1) && this.chance(50);
		this.live(
			{ ...bought(), cycles: isAligned ? cycles : cyclesFrom(second, plan) },
			second,
			'new',
		);
	}
}

/** A partner's price rules and its monthly invoices, each with its lines and the prices that were agreed. */
function partnerOf(seed, customerCount = 4) {
	const partner = new Partner(seed);
	for (let index = 0; index < customerCount; index++) partner.serve({ index });
	const invoices = new Map();
	for (const { day, lines, expected } of partner.steps.sort((one, other) => one.day - other.day)) {
		const month = iso(day).slice(0, 7);
		const invoice = invoices.get(month) ?? { month, lines: [], expected: [] };
		for (const line of lines)
			invoice.lines.splice(partner.random(0, invoice.lines.length), 0, line);
		invoices.set(month, invoice).get(month).expected.push(expected);
	}
	return { rules: partner.rules, markup: DEFAULT_MARKUP, invoices: [...invoices.values()] };
}

/** Holds the bills of an invoice against its story. */
function judge({ expected }, bills) {
	const lines = bills.flatMap((bill) => bill.lines);
	const verdict = { count: expected.length, held: [], wrong: [] };
	for (const { cents, ...marks } of expected) {
		const index = lines.findIndex(
			(line) =>
				(line.kind === 'credit') === 'kind' in marks &&
				Object.entries(marks).every(([field, value]) => line[field] === value),
		);
		const [line] = index < 0 ? [] : lines.splice(index, 1);
		if (line?.price === null) verdict.held.push(line);
		else if (Math.round(100 * line?.price) + 0 !== cents + 0)
			verdict.wrong.push({ marks, cents, line });
	}
	verdict.wrong.push(...lines);
	return verdict;
}

module.exports = { judge, partnerOf };
