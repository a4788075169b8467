// The law of the example invoice-totals: whatever happens, each payer is booked once for its price,
// or a person has been told the amount that is open. The accounting system's books are the oracle.
const { gzipSync } = require('node:zlib');
const { startSimulator } = require('../simulator');
const { license } = require('../simulator/charges');
const { Host } = require('../simulator/server');
const { randomFrom } = require('../simulator/untidy/random');
const { dataTable } = require('../support/dataTables');
const { connectAll, loadExample } = require('../support/examples');
const { startN8n } = require('../support/n8n');
const { until } = require('../support/wait');

const SEEDS = (process.env.CLOSING_SEEDS ?? '1,2').split(',').map(Number);
const FIRMS = ['Adatum', 'Contoso', 'Fabrikam', 'Litware', 'Tailspin'];

let n8n, office;
beforeAll(async () => (n8n = await startN8n()));
afterEach(() => Promise.all([office.simulator.stop(), office.outside.stop()]));
afterAll(() => n8n.stop());

const inWords = (cents) =>
	`${(Math.abs(cents) / 100).toLocaleString('en-US', { minimumFractionDigits: 2 })} USD`;

class Office {
	/** What the accounting system holds. A person's entries are `byHand`. */
	books = [];
	messages = [];
	/** Each has its invoices, the newest last, and each firm's cost on that one. */
	months = [];
	markups = Object.fromEntries(FIRMS.map((firm) => [firm, 15]));
	references = Object.fromEntries(FIRMS.map((firm, index) => [firm, `C-${index}`]));
	faults = [];
	isMailDown = false;

	async open(seed) {
		this.random = randomFrom(seed);
		this.simulator = await startSimulator();
		this.outside = await new Host((request) => this.answer(request)).start();
		const example = loadExample(
			'invoice-totals',
			this.simulator,
			await connectAll(n8n, this.simulator),
		);
		this.example = JSON.parse(
			JSON.stringify(example).replace(/Partner Center (price rules|ledger)/g, `$1 ${seed}`),
		);
		[this.rules, this.ledger] = ['price rules', 'ledger'].map((name) =>
			dataTable(n8n, `${name} ${seed}`),
		);
		const nodeOf = (name) => this.example.nodes.find((one) => one.name === name);
		for (const name of ['Bill them', 'Ask a person'])
			Object.assign(nodeOf(name), {
				type: 'n8n-nodes-base.httpRequest',
				typeVersion: 4.2,
				parameters: {
					method: 'POST',
					url: `${this.outside.url}/${name[0]}`,
					sendBody: true,
					specifyBody: 'json',
					jsonBody: '={{ JSON.stringify($json) }}',
					options: { timeout: 3000 },
				},
			});
		nodeOf('Bills').parameters.options.billTo = 'reference';
		this.workflow = await n8n.publish(this.example);
		// A first run makes the tables.
		await this.byHand('G999999999');
		await this.rules.add(
			FIRMS.map((customer) => ({ customer, markup: '15', reference: this.references[customer] })),
		);
	}

	answer({ path, body }) {
		const { message, invoiceId, payer, price } = JSON.parse(body);
		if (path === '/A')
			return this.isMailDown ? { status: 500 } : (this.messages.push(message), { json: {} });
		const fault = this.faults.shift();
		if (!['refuses', 'hangs'].includes(fault))
			this.books.push({ invoiceId, payer, cents: Math.round(100 * price) });
		if (fault === 'crashes') this.crash = n8n.process.stop('SIGKILL');
		if (fault === 'refuses') return { status: 400 };
		return fault ? (response) => fault === 'drops' && response.destroy() : { json: { Id: 1 } };
	}

	issue(month, costs) {
		const { data } = this.simulator;
		const replaced = month.invoices.at(-1);
		const id = this.simulator.issueInvoice();
		const invoice = Object.assign(data.invoices.at(-1), {
			totalCharges: Object.values(costs).reduce((sum, one) => sum + one),
		});
		if (replaced) {
			Object.assign(invoice, { documentType: 'adjustment_note', amendsOf: replaced.id });
			Object.assign(replaced, { documentType: 'void_note', amendments: [data.invoices.pop()] });
		}
		const lines = Object.entries(costs).map(([firm, cost]) =>
			JSON.stringify({
				CustomerId: `id-${firm}`,
				CustomerName: firm,
				Currency: 'USD',
				TaxTotal: 0,
				Total: cost,
				...license('renew', cost, '2026-11-01', '2026-11-30', cost, 1, cost),
			}),
		);
		data.exports.set(id, { files: [gzipSync(lines.join('\n'))] });
		month.invoices.push(invoice);
		month.costs = costs;
		return id;
	}

	async announce(invoiceId) {
		const earlier = await n8n.executionIds(this.workflow);
		await this.simulator.emit('invoice-ready', { invoiceId });
		if (this.faults.includes('crashes') || this.crash) {
			await until('the crash', () => this.crash !== undefined);
			await this.crash;
			await n8n.process.start();
			this.crash = undefined;
		}
		const id = await until('the execution', async () =>
			(await n8n.executionIds(this.workflow)).find((one) => !earlier.includes(one)),
		);
		return await n8n.execution(id);
	}

	async byHand(invoiceId) {
		const copy = structuredClone(this.example);
		copy.nodes.find(
			({ name }) => name === 'Which invoice?',
		).parameters.assignments.assignments[0].value = invoiceId;
		return await n8n.run(copy, 'By hand');
	}

	async retry({ id }, loadWorkflow) {
		await n8n.execution((await n8n.rest('POST', `/executions/${id}/retry`, { loadWorkflow })).id);
	}

	/** By payer, what is due for a month less what the books have. */
	openOf({ invoices, costs }) {
		const open = {};
		for (const [firm, cost] of Object.entries(costs))
			open[this.references[firm]] = cost * (100 + this.markups[firm]);
		for (const { invoiceId, payer, cents } of this.books)
			if (invoices.some(({ id }) => id === invoiceId)) open[payer] = (open[payer] ?? 0) - cents;
		return Object.fromEntries(Object.entries(open).filter(([, cents]) => cents !== 0));
	}

	/** The workflow books nothing for a payer that has anything in the books for that month. */
	expectNoneTwice() {
		for (const { invoices } of this.months) {
			const entries = this.books.filter(({ invoiceId }) =>
				invoices.some(({ id }) => id === invoiceId),
			);
			expect(
				entries.filter(
					({ payer, byHand }, index) =>
						!byHand && entries.findIndex((one) => one.payer === payer) < index,
				),
			).toEqual([]);
			const firms = entries.filter(({ byHand }) => !byHand).map(({ payer }) => payer.slice(0, 3));
			expect(firms).toEqual([...new Set(firms)]);
		}
	}

	/** Runs by hand with nothing at fault. Gives what the person reads. */
	async runAgain(month) {
		[this.messages, this.faults] = [[], []];
		await this.byHand(month.invoices.at(-1).id);
		return this.messages.join('\n');
	}

	/** A person does what the message says, and knows nothing else but the books. */
	async settle(month) {
		let message = await this.runAgain(month);
		const begun = [...message.matchAll(/for the invoice (\w+) was begun and not confirmed/g)];
		for (const row of begun.length > 0 ? await this.ledger.rows() : []) {
			if (row.state !== 'begun' || !begun.some(([, id]) => id === row.invoiceId)) continue;
			const isThere = this.books.some(
				({ invoiceId, payer }) => invoiceId === row.invoiceId && payer === row.payer,
			);
			await (isThere
				? this.ledger.update({ id: row.id }, { state: 'booked' })
				: this.ledger.remove({ id: row.id }));
		}
		if (begun.length > 0) message = await this.runAgain(month);
		for (const cents of Object.values(this.openOf(month)))
			expect(message).toContain(inWords(cents));
		const rows = [
			...message.matchAll(
				/the invoiceId (\w+), the payer "(.*?)", the currency (\w+) and the price (-?[\d.]+\d|-?\d)/g,
			),
		].map(([, invoiceId, payer, currency, price]) => ({
			invoiceId,
			payer,
			currency,
			price: Number(price),
		}));
		for (const { invoiceId, payer, price } of rows)
			this.books.push({ invoiceId, payer, cents: Math.round(100 * price), byHand: true });
		if (rows.length > 0) await this.ledger.add(rows);
		expect(this.openOf(month)).toEqual({});
	}
}

const shuffled = (entries, random) =>
	entries
		.map((entry) => [random(0, 999), entry])
		.sort(([one], [other]) => one - other)
		.map(([, entry]) => entry);

test.each(SEEDS)(
	'each payer is booked once, or a person is told what is open (seed %d)',
	async (seed) => {
		office = new Office();
		await office.open(seed);
		const { random, months } = office;
		const costs = Object.fromEntries(FIRMS.map((firm) => [firm, random(20, 2000)]));
		const anyFirm = () => FIRMS[random(0, FIRMS.length - 1)];
		const anyMonth = () => months[random(0, months.length - 1)];
		const failed = [];
		async function nextMonth(faults, { isMailDown } = {}) {
			const month = months[months.push({ invoices: [] }) - 1];
			// An unused rule gives the person a message before any booking.
			if (isMailDown) await office.rules.add([{ customer: 'Dormant', markup: '5' }]);
			Object.assign(office, { faults: shuffled(faults, random), isMailDown, messages: [] });
			const execution = await office.announce(office.issue(month, costs));
			office.isMailDown = false;
			if (execution.status !== 'success') return failed.push(execution);
			for (const cents of Object.values(office.openOf(month)))
				expect(office.messages.join()).toContain(inWords(cents));
		}
		async function replace(month) {
			const rest = Object.entries(month.costs).filter((_, index) => index !== 1);
			await office.announce(
				office.issue(month, { ...Object.fromEntries(rest), [anyFirm()]: random(20, 2000) }),
			);
		}

		await nextMonth(['refuses', 'hangs', 'drops', undefined, undefined]);
		await nextMonth([], { isMailDown: true });
		const steps = [
			() => nextMonth([]),
			() => nextMonth(['crashes', undefined]),
			() => office.runAgain(anyMonth()),
			() => Promise.all([1, 2].map(() => office.byHand(months[1].invoices.at(-1).id))),
			() => office.settle(anyMonth()),
			() => office.retry(failed[0], false),
			() => replace(months[1]),
			() => replace(months[1]),
			() => replace(months[0]),
			() =>
				office.rules.update(
					{ customer: 'Contoso' },
					{ markup: String((office.markups.Contoso = random(5, 14))) },
				),
			() =>
				office.rules.update(
					{ customer: 'Litware' },
					{ reference: (office.references.Litware += 'b') },
				),
		];
		for (const step of shuffled(steps, random)) {
			await step();
			office.expectNoneTwice();
		}
		for (const month of months) await office.settle(month);

		const before = office.books.length;
		for (const execution of failed) await office.retry(execution, true);
		for (const month of months) expect(await office.runAgain(month)).not.toContain('The bill');
		expect([office.books.length, failed.length]).toEqual([before, 2]);
		office.expectNoneTwice();
		await n8n.unpublish(office.workflow);
	},
	600_000,
);
