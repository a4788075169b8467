const { EXTENDED, PRODUCTS, plansOf } = require('../simulator/catalogue');
const {
	DAY,
	ROLES,
	accessDetailsOf,
	dayIn,
	guid,
	relationship,
	skusOf,
} = require('../simulator/data');
const { untidyFiles } = require('../simulator/invoiceLines');
const { pdfOf } = require('../simulator/routes/invoices');
const { CHANGE_IN_DAYS } = require('../simulator/priceSheet');
const { STRANGER } = require('../simulator/untidy/lines');
const { PARTS } = require('../simulator/untidy/usage');
const { happen } = require('../support/checks');
const { ASSISTANT_TOKEN, EXAMPLES, connectAll, loadExample } = require('../support/examples');
const { dataTable } = require('../support/dataTables');
const { mcpClient } = require('../support/mcp');
const { until } = require('../support/wait');
const { chain, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let n8n, simulator, credentials, workflow;
afterEach(() => workflow && n8n.unpublish(workflow).finally(() => (workflow = undefined)));
useTenant(
	async (tenant) => {
		({ n8n, simulator } = tenant);
		credentials = await connectAll(n8n, simulator);
	},
	{ isUntidy: true },
);

const load = (name) => loadExample(name, simulator, credentials);

async function publish(example) {
	workflow = await n8n.publish(example);
}

async function onEvent(eventName, count = 1, details = {}) {
	await simulator.dispatcher.deliver(happen(simulator, eventName, details));
	return (await n8n.executions(workflow, count)).at(-1);
}

const messagesOf = (execution) => execution.rows('Send it').map(({ message }) => message);

/** The lines of a scheduled example's one message, after its heading. */
function linesIn(execution) {
	const messages = messagesOf(execution);
	expect([execution.error, messages.length]).toEqual([undefined, 1]);
	return messages[0].split('\n').slice(1);
}

const related = () => simulator.data.customers.filter(({ isRelated }) => isRelated);
const COULD_NOT_BE_READ = expect.stringMatching(/^Tailspin Toys \(\S+\): could not be read/);

const money = (cents) =>
	`${(cents / 100).toLocaleString('en-US', { minimumFractionDigits: 2 })} USD`;

/** What the renewals example must say of a subscription's next term, from the catalogue's cents. */
function costOf(subscription, spareSeats) {
	const { product: next = {}, quantity = subscription.quantity } =
		subscription.scheduledNextTermInstructions ?? {};
	const { termDuration, billingCycle } = { ...subscription, ...next };
	const offerId = next.productId ? `${next.productId}:${next.skuId}` : subscription.offerId;
	const product = Object.values(PRODUCTS).find(({ productId, skuId }) =>
		offerId.startsWith(`${productId}:${skuId}`),
	);
	if (!product) return 'Its price is not known.';
	const centsOf = (centsAMonth) =>
		plansOf({ centsAMonth }).find(
			({ term, plan }) => term === termDuration && plan.toLowerCase() === billingCycle,
		).cents;
	const isDearer =
		product.futureCents && subscription.commitmentEndDate >= dayIn(CHANGE_IN_DAYS - 1);
	const [today, then] = [
		product.centsAMonth,
		isDearer ? product.futureCents : product.centsAMonth,
	].map(centsOf);
	return [
		`At list price, ${quantity} seats cost ${money(then * quantity)} for ${termDuration === 'P3Y' ? 36 : 12} months.`,
		spareSeats && `Dropping the spare ones saves ${money(then * spareSeats)}.`,
		isDearer && `The price changes: a seat goes from ${money(today)} to ${money(then)}.`,
	]
		.filter(Boolean)
		.join(' ');
}

/** A month of an extended term: its own SKU's price, or the monthly plan's and 3%. */
function extendedCostOf({ offerId, quantity }) {
	const product = [EXTENDED, ...Object.values(PRODUCTS)].find(({ productId, skuId }) =>
		offerId.startsWith(`${productId}:${skuId}`),
	);
	const cents = product === EXTENDED ? EXTENDED.centsAMonth : plansOf(product)[0].cents * 1.03;
	return `the extended term costs about ${money(Math.round(cents * quantity))} a month.`;
}

const CHECKS = {
	async 'license-change-alert'(example) {
		await publish(example);
		const { customers } = simulator.data;
		expect(messagesOf(await onEvent('subscription-updated'))).toEqual([
			expect.stringMatching(
				`^A subscription changed: Microsoft 365 Business Basic, for Contoso \\(${customers[0].domain}\\), at .* UTC\\. \\S+@\\S+ changed the seats from 5 to 12.*\\. That is 37.59 USD a month more, at list price\\.$`,
			),
		]);
		simulator.api.fail(/auditrecords/, { json: null });
		expect(
			messagesOf(await onEvent('subscription-updated', 2, { customer: customers[7] })),
		).toEqual([
			expect.stringMatching(
				/for Smith, Jones & "Partners" Ltd .*could not be read\. At list price, 1 seat costs 64.44 USD for 12 months\.$/,
			),
		]);
		simulator.reset();
		simulator.api.fail(/auditrecords/, { json: { resourceNewValue: '{"Quantity":12}' } });
		simulator.referrals.fail(/pricesheets/, { status: 403 });
		expect(messagesOf(await onEvent('subscription-updated', 3))).toEqual([
			expect.stringMatching(/for Contoso.*UTC\. Its price is not known\./),
		]);
	},

	async 'invoice-to-pdf'(example) {
		await publish(example);
		const [{ binary }] = (await onEvent('invoice-ready')).items('Store it');
		const { id } = simulator.data.invoices.at(-1);
		expect(binary.data).toMatchObject({ fileName: `${id}.pdf`, mimeType: 'application/pdf' });
		expect(await n8n.file(binary.data)).toEqual(pdfOf(id));
	},

	async 'daily-usage-spreadsheet'(example) {
		const readBack = chain([
			{ name: 'Store it' },
			node('Read', 'n8n-nodes-base.extractFromFile', { operation: 'xlsx' }),
		]);
		example.nodes.push(readBack.nodes[1]);
		Object.assign(example.connections, readBack.connections);
		const rows = (await n8n.run(example)).rows('Read');
		const listed = simulator.data.customers.filter(({ usage }) => usage);
		expect(rows).toMatchObject(
			listed.map(({ name, costs, isRelated }) => ({
				customerName: name,
				...(isRelated
					? { totalCost: costs[0] + costs[1] }
					: { error: expect.stringContaining('relationship') }),
			})),
		);
	},

	async 'budget-exceeded'(example) {
		await publish(example);
		const over = related().filter(({ budget, costs }) => costs[0] + costs[1] >= budget);
		expect(over).toHaveLength(2);
		expect(messagesOf(await onEvent('usagerecords-thresholdExceeded'))).toEqual([
			expect.stringContaining(
				over
					.map(
						({ domain, name, budget, costs: [one, other] }) =>
							`${name} (${domain}) has spent ${(one + other).toFixed(2)} GBP (${Math.round((100 * (one + other)) / budget)}% of its budget)`,
					)
					.join(', '),
			),
		]);

		simulator.api.fail(/usagerecords/, { status: 403 });
		expect(messagesOf(await onEvent('usagerecords-thresholdExceeded', 2))).toEqual([
			expect.stringContaining('details could not be read'),
		]);
		simulator.reset();
		simulator.api.fail(/usagerecords/, { json: { items: [] } });
		expect(messagesOf(await onEvent('usagerecords-thresholdExceeded', 3))).toEqual([
			expect.stringContaining('do not show who yet'),
		]);
	},

	async 'wait-until-provisioned'(example) {
		example.nodes.find(({ name }) => name === 'Wait').parameters = { amount: 0.2, unit: 'seconds' };
		simulator.api.fail(/provisioningstatus/, { json: { status: 'pending', quantity: 5 } }, 2);
		await publish(example);
		const execution = await onEvent('subscription-updated');
		expect(execution.runData.Wait).toHaveLength(2);
		expect(messagesOf(execution)).toEqual(['Provisioning of 12 licenses: success']);

		const [contoso] = simulator.data.customers;
		contoso.provisioning = undefined;
		expect(messagesOf(await onEvent('subscription-updated', 2))).toEqual([
			'Provisioning of 12 licenses: success',
		]);
		contoso.provisioning = 'success';
	},

	async 'weekly-health-check'(example) {
		await publish(example);
		expect((await n8n.run(workflow)).rows('Healthy')).toMatchObject([{ delivered: true }]);

		const { pauseAfter } = simulator.dispatcher;
		simulator.dispatcher.pauseAfter = () => 0;
		simulator.registration.webhookUrl = `${simulator.certificates.url}/nobody-listens`;
		expect((await n8n.run(workflow)).error.message).toContain('could not deliver its test event');
		await until(
			'all ten attempts',
			() => simulator.certificates.seen(/nobody-listens/).length === 10,
		);
		simulator.dispatcher.pauseAfter = pauseAfter;

		simulator.resetValidationLimit();
		simulator.certificates.fail(/nobody-listens/, { status: 200 });
		expect((await n8n.run(workflow)).error.message).toContain('another system holds');
	},

	async 'invoice-totals'(example) {
		const { options } = example.nodes.find(({ name }) => name === 'Bills').parameters;
		expect(options.invoiceTaxRates).toBe('');
		options.invoiceTaxRates = '10';
		await publish(example);
		const { customers, invoices, exports } = simulator.data;
		let count = 0;
		async function close(invoiceId) {
			await simulator.emit('invoice-ready', { invoiceId });
			const { runData, rows, error } = (await n8n.executions(workflow, ++count)).at(-1);
			const booked = (runData['Bill them'] ?? []).map(({ data }) => data.main[0][0].json);
			return { booked, error, told: rows('Ask a person').map(({ message }) => message) };
		}
		function issued(like, change = () => {}) {
			const invoiceId = simulator.issueInvoice(like);
			change(invoices.at(-1), exports.get(invoiceId));
			return invoiceId;
		}

		const { charges, invoiceTaxRate } = exports.get(invoices[1].id);
		const { booked, told, error } = await close(issued(invoices[1]));
		const costOf = (one) =>
			charges
				.filter(({ customer }) => customer === one)
				.reduce((sum, { cents }) => sum + cents, 0) / 100;
		expect([error, booked.length, told]).toEqual([
			undefined,
			customers.length,
			[expect.stringMatching(`^${STRANGER}:\nMicrosoft does not say which customer`)],
		]);
		for (const one of customers)
			expect(booked.find(({ customerId }) => customerId === one.id)).toMatchObject({
				cost: costOf(one),
				invoiceTaxRate: 100 * invoiceTaxRate,
				status: 'ready',
			});

		const withoutALine = ({ id }, own) =>
			(own.files = untidyFiles(customers, own.charges.length - 1, { ...own, id }));
		for (const [invoiceId, words] of [
			['G000000101', 'is void. Bill the invoice that replaces it, which is G000000102'],
			[issued(invoices[0], (invoice) => (invoice.totalCharges = 0)), 'has a total of 0'],
			[issued(invoices[0], withoutALine), 'The lines come to'],
		]) {
			const message = expect.stringMatching(
				`^No bills were made for the invoice ${invoiceId}\\. .*${words}`,
			);
			expect(await close(invoiceId)).toMatchObject({
				booked: [],
				told: [message],
				error: { message },
			});
		}
	},

	async 'weekly-renewals'(example) {
		const FATES = {
			extended: 'Then it enters a paid extended term',
			inExtendedTerm: 'It is in a paid extended term',
			autoRenewOff: 'Then it may enter a paid extended term',
			trial: 'Then it becomes paid',
			cancelled: 'Then it ends',
			suspended: 'Then it ends',
			reduced: 'Then it renews with 30 seats',
			...Object.fromEntries(
				[
					'yearly',
					'monthlyToYearly',
					'threeYears',
					'dearer',
					'free',
					'retired',
					'software',
					'legacy',
				].map((kind) => [kind, 'Then it renews for']),
			),
		};
		const [short] = simulator.data.customers;
		short.licenses.scheduledNextTermInstructions = { quantity: 9 };
		short.basicSeats = { consumed: 11 };
		const messages = linesIn(await n8n.run(example));
		short.basicSeats = short.licenses.scheduledNextTermInstructions = undefined;
		expect(messages.splice(0, 2)).toEqual([
			expect.stringMatching(/^Contoso \S+ 2 people lose their seats, unless this renews with 11:/),
			COULD_NOT_BE_READ,
		]);
		expect(messages.join('\n')).toMatch(
			/^(.*(it enters|It is in) a paid.*\n)+(.*may enter.*\n)+(.*trial seats.*\n)+/,
		);
		expect(messages.join()).toMatch(
			/^(?=.*The price changes)(?=.*It is in a paid)(?=.*3 spare seats and could renew with 9).*CFQ7TTC0HD33:0003 is not in the price list/,
		);
		expect(simulator.referrals.seen(/pricesheets/)).toHaveLength(3);

		for (const { name, domain, licenses, subscriptions } of related())
			for (const one of subscriptions) {
				const fate =
					FATES[
						one === licenses && one.commitmentEndDate.slice(0, 10) <= dayIn(30)
							? 'yearly'
							: one.kind
					];
				if (!fate || one === short.licenses) continue;
				const parts = [
					`${name} (${domain}): ${one.quantity} ${one.isTrial ? 'trial ' : ''}seats of ${one.offerName}`,
					fate,
					/renews|becomes/.test(fate) ? costOf(one, one === licenses && 3) : '',
					/extended/.test(fate) ? extendedCostOf(one) : '',
				];
				const index = messages.findIndex((line) => parts.every((part) => line.includes(part)));
				expect([parts, index >= 0]).toEqual([parts, true]);
				messages.splice(index, 1);
			}
		expect(messages).toEqual([]);
	},

	async 'monthly-unassigned-licenses'(example) {
		const linesOf = (customer) =>
			skusOf(customer)
				.filter((sku) => sku.isPaid && sku.targetType === 'User' && sku.active > sku.consumed)
				.map(
					({ name, active, consumed }) =>
						`${customer.name} (${customer.domain}): ${active - consumed} of ${active} seats of ${name} ${active - consumed === 1 ? 'is' : 'are'} unassigned.`,
				);
		const all = simulator.data.customers.flatMap((one) =>
			one.isRelated ? linesOf(one) : COULD_NOT_BE_READ,
		);
		const messages = linesIn(await n8n.run(example));
		expect(messages).toEqual(all);
		expect(messages.join()).toMatch(
			/^(?!.*(Free|free|Project|Storage))(?=.*Minecraft).*1 of 6 seats of Visio/,
		);

		const sku = (index) => ({
			productSku: { id: String(index), name: 'Plan', skuPartNumber: 'PLAN', targetType: 'User' },
			activeUnits: 5,
			consumedUnits: 1,
		});
		simulator.api.fail(/subscribedskus/, { json: { items: [0, 1, 2, 3, 4].map(sku) } });
		const long = linesIn(await n8n.run(load('monthly-unassigned-licenses')));
		expect([long.length, long.at(-1)]).toEqual([41, expect.stringMatching(/^… and \d+ more/)]);
		simulator.reset();
		simulator.api.fail(/subscribedskus/, { json: { items: [] } });
		const quiet = await n8n.run(load('monthly-unassigned-licenses'));
		expect([quiet.error, messagesOf(quiet)]).toEqual([undefined, []]);
	},

	async 'weekly-gdap-renewals'(example) {
		const { relationships } = simulator.data;
		const before = [...relationships];
		const ending = before.filter(({ displayName }) => displayName.startsWith('Ends'));
		const first = linesIn(await n8n.run(example));
		const made = relationships.slice(before.length);
		expect(made).toMatchObject(
			ending.map(({ customer, accessDetails, displayName }) => ({
				customer,
				// Another relationship keeps Directory Readers there.
				accessDetails: displayName.includes('fewer roles')
					? accessDetailsOf([ROLES.exchange])
					: accessDetails,
				status: 'approvalPending',
			})),
		);
		expect(first).toEqual(
			ending.map(({ customer, endDateTime }, index) =>
				expect.stringMatching(
					`^${customer.displayName} \\(${customer.tenantId}\\): .* ends on ${Number(endDateTime.slice(8, 10))} .*/${made[index].id}$`,
				),
			),
		);
		expect(linesIn(await n8n.run(load('weekly-gdap-renewals')))).toEqual(first);
		expect(relationships).toHaveLength(before.length + ending.length);
	},

	async 'assign-gdap-group'(example) {
		const groupId = guid('helpdesk group');
		const [group, wanted] = example.nodes.find(({ name }) => name === 'Your group').parameters
			.assignments.assignments;
		group.value = groupId;
		wanted.value += ', Groups Administrator';
		const { relationships, assignments, customers } = simulator.data;
		const roles = [ROLES.global, ROLES.helpdesk, ROLES.groups];
		const activated = relationship('relationship', customers[9], 'active', 700, { roles });
		relationships.push(activated);
		await publish(example);
		const onActivation = async (count) =>
			messagesOf(await onEvent('granular-admin-relationship-activated', count));
		expect([await onActivation(1), await onActivation(2)]).toEqual(
			['now has', 'already had'].map((words) => [
				`${customers[9].name} (${customers[9].id}): The group ${words} Helpdesk Administrator, Groups Administrator. The relationship lacks Directory Readers, Service Support Administrator.`,
			]),
		);
		activated.accessDetails.unifiedRoles.splice(1);
		expect(await onActivation(3)).toEqual([expect.stringContaining('No group was assigned')]);
		expect(assignments.get(activated.id)).toMatchObject([
			{ status: 'active', accessDetails: accessDetailsOf(roles.slice(1)) },
		]);
	},

	async 'daily-spend-warning'(example) {
		const saved = await n8n.create(example);
		const { customers } = simulator.data;
		const [miner, newcomer] = [PARTS.miner, PARTS.newcomer].map((index) => customers[index]);
		expect(linesIn(await n8n.run(saved))).toEqual([
			expect.stringMatching(
				RegExp(
					`^Smith, Jones & "Partners" Ltd \\(${miner.domain}\\) has jumped since .* It goes on\\. The largest rise is 1,840\\.00 USD for Virtual Machines in the resource group gpu-workers of the Azure subscription Production in southeastasia, led by gpu-workers-1\\.$`,
				),
			),
			expect.stringContaining(`${newcomer.name} (${newcomer.domain}) has jumped`),
		]);

		const calm = load('daily-spend-warning');
		calm.nodes.find(({ name }) => name === 'Daily spend').parameters.options.aboveUsual = 5000;
		const quiet = await n8n.run(calm);
		expect([quiet.error, messagesOf(quiet)]).toEqual([undefined, []]);
		simulator.billing.now = Date.now() - 6 * DAY;
		expect(messagesOf(await n8n.run(calm))).toEqual([
			expect.stringMatching(
				/^Azure spend:\nMicrosoft has no usage after \d+ \w+, so a jump since then would not show\.$/,
			),
		]);
	},

	async 'budget-forecast'(example) {
		const { customers, usageOf } = simulator.data;
		const [rising, steady] = [customers[0], customers[4]];
		const budgets = [rising.budget, steady.budget];
		// On 21 November both are at 64% of their budget, and one has spent 180 a day of late, in place of 70.
		const spendOn = (day) => [day > 13 ? 180 : 73, 110];
		simulator.data.usageOf = (period) =>
			period === 'last'
				? []
				: Array.from({ length: 20 }, (_, index) =>
						[rising, steady].map(({ id, name, domain }, which) => ({
							CustomerId: id,
							CustomerName: name,
							CustomerDomainName: domain,
							UsageDate: `2026-11-${String(index + 1).padStart(2, '0')}`,
							BillingCurrency: 'GBP',
							BillingPreTaxTotal: spendOn(index + 1)[which],
						})),
					).flat();
		[rising.budget, steady.budget] = [3500, 2000];
		const execution = await n8n.run(example);
		[simulator.data.usageOf, rising.budget, steady.budget] = [usageOf, ...budgets];
		expect(linesIn(execution)).toEqual(
			expect.arrayContaining([
				`Contoso (${rising.domain}) is heading for 4,009.00 GBP, against a budget of 3,500.00 GBP. It has Azure usage of 2,209.00 GBP in November 2026, up to 20 November.`,
				'Microsoft has no usage after 20 November, so these figures are old.',
				expect.stringMatching(
					/is over its budget of 2,000.00 GBP already, with Azure usage of 2,200.00 GBP/,
				),
			]),
		);
		expect(linesIn(execution)).toHaveLength(3);
	},

	async 'assistant-tools'(example) {
		for (const { parameters } of example.nodes.filter(({ type }) => type.endsWith('Tool')))
			expect(parameters.operation).toMatch(/^(get|search)/);
		await publish(example);
		const url = `${n8n.url}/mcp/partner-center`;
		for (const headers of [{}, { authorization: 'Bearer guess' }])
			await expect(mcpClient(url, headers)).rejects.toThrow(/HTTP 40[13]/);
		expect(simulator.api.requests).toEqual([]);

		const client = await mcpClient(url, { authorization: `Bearer ${ASSISTANT_TOKEN}` });
		const input = { customer: 'woodgrove  bank', startsWith: 'Wood', from: '2020-01-01' };
		const answers = {};
		for (const { name, inputSchema } of (await client('tools/list', {})).tools) {
			const own = Object.fromEntries(
				Object.keys(inputSchema.properties).map((key) => [key, input[key]]),
			);
			answers[name] = JSON.parse(
				(await client('tools/call', { name, arguments: own })).content[0].text,
			);
			expect(Object.keys(answers[name][0]).length).toBeLessThanOrEqual(9);
			expect(Object.values(answers[name][0])).not.toContain(null);
		}
		expect(Object.keys(answers)).toHaveLength(5);
		expect(answers.list_subscriptions).toMatchObject(
			simulator.data.customers[5].subscriptions.map(({ offerName }) => ({ offerName })),
		);
		expect(simulator.api.seen(/^(?!GET)/)).toEqual([]);
	},

	async 'seat-counts'(example) {
		await publish(example);
		const { licenses, domain } = simulator.data.customers[0];
		const [table, before] = [dataTable(n8n, 'Partner Center seats'), licenses.quantity];
		const holding = (quantity) => [
			{ subscriptionId: licenses.id.toLowerCase(), customerDomain: domain, quantity },
		];
		await onEvent('subscription-updated');
		expect(await table.rows()).toMatchObject(holding(before));

		licenses.quantity = 18;
		await onEvent('subscription-updated', 2);
		simulator.api.fail(/subscriptions\//, { status: 404 });
		expect((await onEvent('subscription-updated', 3)).status).toBe('error');
		licenses.quantity = before;
		expect(await table.rows()).toMatchObject(holding(18));
	},

	async 'daily-usage-table'(example) {
		const { usageOf, customers } = simulator.data;
		const line = (EntitlementId, UsageDate, BillingPreTaxTotal) => ({
			CustomerId: customers[0].id,
			CustomerName: customers[0].name,
			CustomerDomainName: customers[0].domain,
			BillingCurrency: 'USD',
			EntitlementId,
			UsageDate,
			BillingPreTaxTotal,
		});
		const lines = {
			last: [line('a', '2026-10-31', 5)],
			current: [line('a', '2026-11-01', 1), line('a', '2026-11-01', 2), line('b', '2026-11-01', 4)],
		};
		simulator.data.usageOf = (period) => lines[period];
		const afterRun = async () => [
			(await n8n.run(example)).status,
			...(await dataTable(n8n, 'Partner Center daily usage').rows())
				.map(({ azureSubscriptionId, day, cost }) => `${azureSubscriptionId} ${day} ${cost}`)
				.sort(),
		];
		try {
			expect(await afterRun()).toEqual([
				'success',
				'a 2026-10-31 5',
				'a 2026-11-01 3',
				'b 2026-11-01 4',
			]);
			lines.last.push(line('a', '2026-10-31', 0.5));
			const corrected = ['a 2026-10-31 5.5', 'a 2026-11-01 3', 'b 2026-11-01 4'];
			expect(await afterRun()).toEqual(['success', ...corrected]);
			simulator.graph.fail(/export/, { status: 403 });
			expect(await afterRun()).toEqual(['error', ...corrected]);
		} finally {
			simulator.data.usageOf = usageOf;
		}
	},

	async 'referral-alert'(example) {
		await publish(example);
		expect(messagesOf(await onEvent('referral-created'))).toEqual([
			expect.stringMatching(/^A new referral arrived: Contoso, worth 10,000.00 USD, at /),
		]);
		simulator.data.referrals.reverse();
		expect(messagesOf(await onEvent('referral-created', 2))).toEqual([
			expect.stringMatching(/^A new referral arrived: Contoso, at /),
		]);
	},
};

/** These have test files of their own. */
const ELSEWHERE = ['add-a-seat', 'buy-a-subscription', 'drop-spare-seats', 'try-your-file'];

test.each(EXAMPLES.filter((name) => !ELSEWHERE.includes(name)))(
	'%s imports and gives its result',
	(name) => CHECKS[name](load(name)),
);
