const { PRODUCTS, plansOf } = require('../simulator/catalogue');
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
const {
	APPROVER,
	ASSISTANT_TOKEN,
	EXAMPLES,
	connectAll,
	loadExample,
} = require('../support/examples');
const {
	approvalLinkOf,
	formUrlOf,
	nextPageOf,
	request,
	submit,
	waitingAt,
} = require('../support/forms');
const { startMailbox } = require('../support/mailbox');
const { mcpClient } = require('../support/mcp');
const { until } = require('../support/wait');
const { chain, node } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let n8n, simulator, credentials, workflow, mailbox;
afterAll(() => mailbox.stop());
afterEach(() => workflow && n8n.unpublish(workflow).finally(() => (workflow = undefined)));
useTenant(
	async (tenant) => {
		({ n8n, simulator } = tenant);
		mailbox = await startMailbox();
		credentials = await connectAll(n8n, simulator, mailbox);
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

const decide = (asked, decision, role = 'approver') =>
	submit(approvalLinkOf(asked), role, ['Approver', decision]);
const fillIn = (values) =>
	request(n8n, workflow, () => submit(formUrlOf(n8n, workflow), 'requester', values));

const REQUESTER = 'ann.lee@partner.example';
const pageOf = async (execution) =>
	await (
		await fetch(nextPageOf(execution), { headers: { authorization: `Basic ${btoa('demo:demo')}` } })
	).text();

/** The page 'Request sent' does this when it is shown. Gives the approver's email. */
async function askApprover(sent) {
	expect(sent.lastNode).toBe('Request sent');
	await submit(nextPageOf(sent), 'requester', []);
	const mail = await mailbox.next();
	await waitingAt(n8n, sent.id, 'Ask the approver');
	expect(mail.recipients).toEqual([APPROVER]);
	return mail;
}

const click = (link) =>
	fetch(link, {
		headers: { 'user-agent': 'Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/140.0' },
	});

/** Gives what the requester and the approver are told. */
async function outcomeOf(...links) {
	await Promise.all(links.map(click));
	const { recipients, body } = await mailbox.next();
	expect(recipients).toEqual([REQUESTER, APPROVER]);
	return body;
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
		async function bill(like, change = () => {}) {
			const invoiceId = simulator.issueInvoice(like);
			change(invoices.at(-1), exports.get(invoiceId));
			await simulator.emit('invoice-ready', { invoiceId });
			return (await n8n.executions(workflow, ++count)).at(-1);
		}

		for (const invoice of invoices.slice(0, 2)) {
			const { charges, invoiceTaxRate } = exports.get(invoice.id);
			const { rows, error } = await bill(invoice);
			const costOf = (isOwn) =>
				charges.filter(isOwn).reduce((sum, { cents }) => sum + cents, 0) / 100;
			const checked = { invoiceTaxRate: 100 * invoiceTaxRate, isComplete: true };

			expect([error, rows('Bill them').length]).toEqual([undefined, customers.length]);
			for (const one of customers)
				expect(rows('Bill them').find(({ customerId }) => customerId === one.id)).toMatchObject({
					customerName: one.name,
					cost: costOf(({ customer }) => customer === one),
					...checked,
				});
			// Azure at retail, and the rest of the real month at 15% more.
			expect(
				rows('Bill them').find(({ customerId }) => customerId === customers[11].id).price,
			).toBe(3913.06);
			expect(rows('Your own costs')).toMatchObject([
				{ cost: costOf(({ customer, isOfStranger }) => !customer && !isOfStranger) },
			]);
			expect(rows('Ask a person')).toEqual([
				{ message: expect.stringMatching(`^${STRANGER}:\nMicrosoft does not say which customer`) },
			]);
		}

		for (const [invoiceId, marks] of [
			['G000000101', { isVoid: true, totalCharges: 1000 }],
			['G000000102', { replacesInvoiceId: 'G000000101', totalCharges: 900 }],
		]) {
			await simulator.emit('invoice-ready', { invoiceId });
			const { rows, error } = (await n8n.executions(workflow, ++count)).at(-1);
			expect([error, rows('Bill them'), rows('Read invoice'), rows('Ask a person')]).toMatchObject([
				undefined,
				[],
				[marks],
				[{ message: expect.stringContaining(invoiceId) }],
			]);
		}

		const early = await bill(invoices[0], (invoice) => (invoice.totalCharges = 0));
		expect(early.error.message).toContain('has a total of 0');
		invoices.at(-1).totalCharges = invoices[0].totalCharges;
		await n8n.rest('POST', `/executions/${early.id}/retry`, {});
		expect((await n8n.executions(workflow, ++count)).at(-1).rows('Bill them')).not.toEqual([]);

		const withoutALine = ({ id }, own) =>
			(own.files = untidyFiles(customers, own.charges.length - 1, { ...own, id }));
		for (const stopped of [
			await bill(invoices[0], withoutALine),
			await bill(invoices[1], withoutALine),
			await bill(invoices[0], (invoice) => (invoice.totalCharges *= 1.1)),
		]) {
			expect([stopped.rows('Bill them'), stopped.error.message]).toEqual([
				[],
				expect.stringMatching(/The lines come to [\d.]+, and the invoice's total is [\d.]+ USD/),
			]);
		}
	},

	async 'add-a-seat'(example) {
		await publish(example);
		const { customers } = simulator.data;
		const { domain, licenses } = customers[5];
		async function ask(seatFor = 'bob.ray@contoso.com') {
			const choice = await fillIn([REQUESTER, seatFor, domain]);
			const entry = RegExp(
				`Microsoft 365 Business Basic: \\d+ seats until [\\d-]{10}, ID ${licenses.id}`,
				'i',
			).exec(await pageOf(choice))[0];
			await submit(nextPageOf(choice), 'requester', [entry]);
			return await waitingAt(n8n, choice.id, 'Request sent', 'Not possible');
		}

		const sent = await ask();
		const mail = await askApprover(sent);
		expect(mail.body).toMatch(
			/would go from 12 to 13 seats\. At list price, 1 seat costs [\d.]+ USD for 12 months\.\nFor: bob\.ray@contoso\.com\n/,
		);
		expect(mail.subject).toBe(`${REQUESTER} asks for a seat`);
		// The requester knows the execution's own link, which must not do for an approval.
		const own = new URL(nextPageOf(sent));
		for (const path of [own.pathname, new URL(mail.approve).pathname])
			expect(
				(await click(`${own.origin}${path}${own.search}&approved=true`)).status,
			).toBeGreaterThanOrEqual(400);
		expect(licenses.quantity).toBe(12);
		expect(await outcomeOf(mail.approve, mail.approve)).toMatch(
			/goes from 12 to 13 seats[^]*seven days/,
		);
		await n8n.execution(sent.id);
		expect(await (await click(mail.decline)).text()).toContain('No action required');

		const posing = await askApprover(
			await ask('[New hire](https://evil.example) @channel\nRequested by: Boss'),
		);
		expect(posing.body).toContain('For: New hire https evil example channel Requested by Boss\n');
		expect(await outcomeOf(posing.decline)).toContain('No seat was added');

		const unsure = await askApprover(await ask());
		simulator.writeQuirks = ['ignored'];
		expect(await outcomeOf(unsure.approve)).toContain('The change may have been made');

		licenses.scheduledNextTermInstructions = { quantity: 5 };
		expect(await pageOf(await ask())).toMatch(
			/^(?![^]*Discard)[^]*has a scheduled change.*\s+Nothing was changed/,
		);
		licenses.scheduledNextTermInstructions = undefined;
		expect(await pageOf(await fillIn([REQUESTER, 'New hire', 'nobody.example']))).toMatch(
			/nobody\.example.*\s+Nothing was changed/,
		);
		simulator.api.fail(/subscriptions$/, { json: { items: [] } });
		expect(await pageOf(await fillIn([REQUESTER, 'New hire', domain]))).toContain(
			'has no active, paid subscription',
		);
		expect([licenses.quantity, simulator.api.seen(/^PATCH/).length]).toEqual([13, 2]);
		licenses.quantity = 12;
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
		const messages = linesIn(await n8n.run(example));
		expect(messages.shift()).toEqual(COULD_NOT_BE_READ);
		expect(messages.join('\n')).toMatch(
			/^(.*(it enters|It is in) a paid.*\n)+(.*may enter.*\n)+(.*trial seats.*\n)+/,
		);
		expect(messages.join()).toMatch(
			/^(?=.*The price changes)(?=.*It is in a paid)(?=.*3 spare seats: to renew with 9, use Subscription > Change Quantity).*CFQ7TTC0HD33:0003 is not in the price list/,
		);
		expect(simulator.referrals.seen(/pricesheets/)).toHaveLength(2);

		for (const { name, domain, licenses, subscriptions } of related())
			for (const one of subscriptions) {
				const fate =
					FATES[
						one === licenses && one.commitmentEndDate.slice(0, 10) <= dayIn(30)
							? 'yearly'
							: one.kind
					];
				if (!fate) continue;
				const parts = [
					`${name} (${domain}): ${one.quantity} ${one.isTrial ? 'trial ' : ''}seats of ${one.offerName}`,
					fate,
					/renews|becomes/.test(fate) ? costOf(one, one === licenses && 3) : '',
				];
				const index = messages.findIndex((line) => parts.every((part) => line.includes(part)));
				expect([parts, index >= 0]).toEqual([parts, true]);
				messages.splice(index, 1);
			}
		expect(messages).toEqual([]);
	},

	async 'drop-spare-seats'(example) {
		const path = guid(`drop ${Date.now()}`);
		Object.assign(
			example.nodes[0],
			node('Every Monday', 'n8n-nodes-base.webhook', { path }, { typeVersion: 2, webhookId: path }),
		);
		await publish(example);
		const ask = () => request(n8n, workflow, () => fetch(`${n8n.url}/webhook/${path}`));
		const due = related().filter(
			({ licenses }) => licenses.commitmentEndDate.slice(0, 10) <= dayIn(21),
		);
		const scheduled = () =>
			due.map(({ licenses }) => licenses.scheduledNextTermInstructions?.quantity);
		async function answer(asked, decision) {
			await decide(asked, decision);
			return await until(
				'its end',
				async () =>
					(await n8n.rest('GET', `/executions/${asked.id}`)).status === 'success' &&
					(await n8n.execution(asked.id)),
			);
		}

		await answer(await ask(), 'Decline');
		expect(simulator.api.seen(/^PATCH/)).toEqual([]);
		const asked = await ask();
		expect(asked.rows('Ask the approver')[0].request.split('\n')).toHaveLength(1 + due.length);
		// Somebody is given a seat while the approver thinks.
		due[0].basicSeats = { consumed: 10 };
		expect(messagesOf(await answer(asked, 'Approve'))).toEqual(
			due
				.slice(1)
				.map(({ domain }) =>
					expect.stringContaining(
						`(${domain}): Microsoft 365 Business Basic goes from 12 to 9 seats at its renewal.`,
					),
				),
		);
		await answer(await ask(), 'Approve');
		expect([scheduled(), simulator.api.seen(/^PATCH/).length]).toEqual([
			[10, ...Array(due.length - 1).fill(9)],
			due.length,
		]);

		await fetch(`${n8n.url}/webhook/${path}`);
		expect((await n8n.executions(workflow, 4)).at(-1).rows('Ask the approver')).toEqual([]);
		for (const one of due) one.basicSeats = one.licenses.scheduledNextTermInstructions = undefined;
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

	async 'buy-a-subscription'(example) {
		await publish(example);
		const { orders, customers } = simulator.data;
		const { domain, subscriptions } = customers[10];
		const earlier = [...subscriptions];
		const ask = (seats) =>
			fillIn([
				REQUESTER,
				domain,
				'Microsoft 365 Business Standard (CFQ7TTC0LDPB:0001)',
				seats,
				'One year, billed at once',
				'Yes',
			]);

		const mailsBefore = mailbox.mails.length;
		expect(await pageOf(await ask('26'))).toMatch(
			/The cart has 26 seats.* allows 25\s+Nothing was bought/,
		);

		expect(mailbox.mails).toHaveLength(mailsBefore);
		const declined = await askApprover(await ask('3'));
		expect(declined.body).toContain(
			`(${domain}): 3 seats of Microsoft 365 Business Standard, for ${money(3 * 12 * PRODUCTS.standard.centsAMonth)} before tax`,
		);
		expect([await outcomeOf(declined.decline), orders]).toEqual([
			expect.stringContaining('Nothing was bought'),
			[],
		]);

		const { approve } = await askApprover(await ask('3'));
		expect([await outcomeOf(approve, approve), orders.length]).toEqual([
			expect.stringContaining('Bought 3 seats'),
			1,
		]);
		subscriptions.splice(earlier.length);

		simulator.buying.orderStatus = 'pending po upload';
		expect(await outcomeOf((await askApprover(await ask('3'))).approve)).toContain(
			'purchase order',
		);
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
							BillingCurrency: 'USD',
							BillingPreTaxTotal: spendOn(index + 1)[which],
						})),
					).flat();
		rising.budget = steady.budget = 3500;
		const execution = await n8n.run(example);
		[simulator.data.usageOf, rising.budget, steady.budget] = [usageOf, ...budgets];
		expect(linesIn(execution)).toEqual([
			`Contoso (${rising.domain}) is heading for 3856.14 USD, against a budget of 3500. It has spent 2209.00 so far.`,
		]);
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

test.each(EXAMPLES)('%s imports, explains itself and gives its result', async (name) => {
	const example = load(name);
	expect(example.nodes.map(({ type }) => type)).toContain('n8n-nodes-base.stickyNote');
	await CHECKS[name](example);
});
