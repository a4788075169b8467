// The examples add-a-seat and buy-a-subscription, from the request to the last email.
const { EXTENDED, PRODUCTS } = require('../simulator/catalogue');
const { dayIn, guid } = require('../simulator/data');
const { APPROVER, connectAll, loadExample } = require('../support/examples');
const { formUrlOf, nextPageOf, open, request, submit, waitingAt } = require('../support/forms');
const { startMailbox, textOf } = require('../support/mailbox');
const { useTenant } = require('./useTenant');

const REQUESTER = 'ann.lee@partner.example';
const MARKUP = '<a href="https://evil.example">Acme</a> <Holdings>';

let n8n, simulator, mailbox, customer, licenses, untouched;
const workflows = {};
useTenant(async (tenant) => {
	({ n8n, simulator } = tenant);
	mailbox = await startMailbox();
	const credentials = await connectAll(n8n, simulator, mailbox);
	for (const name of ['add-a-seat', 'buy-a-subscription'])
		workflows[name] = await n8n.publish(loadExample(name, simulator, credentials));
	customer = simulator.data.customers[0];
	({ licenses } = customer);
	untouched = { ...licenses, commitmentEndDate: `${dayIn(19)}T00:00:00Z` };
});
beforeEach(() => {
	Object.assign(licenses, untouched, { scheduledNextTermInstructions: undefined });
	Object.assign(customer, { name: 'Contoso', subscriptions: [licenses, customer.usage] });
	simulator.data.orders.length = 0;
	mailbox.refused.clear();
});
afterAll(async () => {
	mailbox.stop();
	for (const workflow of Object.values(workflows)) await n8n.unpublish(workflow);
});

const pageOf = (execution) => open(nextPageOf(execution), 'requester');
const writes = () => simulator.api.seen(/^PATCH|checkout/);

/** In the editor, the form is at another address, and listens once. */
function fillIn(workflow, values, { isTest } = {}) {
	return request(n8n, workflow, async () => {
		const url = formUrlOf(n8n, workflow);
		if (isTest) await n8n.start(workflow);
		await submit(isTest ? url.replace('/form/', '/form-test/') : url, 'requester', values);
	});
}

const entriesOf = async (choice) =>
	[...(await pageOf(choice)).matchAll(/<option value='[^']+'>(.*?)</g)].map(([, html]) =>
		textOf(html),
	);

async function askForSeat({ seatFor = 'bob.ray@contoso.com', ...how } = {}) {
	const choice = await fillIn(workflows['add-a-seat'], [REQUESTER, seatFor, customer.domain], how);
	const [entry] = await entriesOf(choice);
	await submit(nextPageOf(choice), 'requester', [entry]);
	return await waitingAt(n8n, choice.id, 'Request sent', 'Not possible');
}

function askForSubscription({ seats = '3', domain = customer.domain, ...how } = {}) {
	const product = 'Microsoft 365 Business Standard (CFQ7TTC0LDPB:0001)';
	const values = [REQUESTER, domain, product, seats, 'One year, billed at once', 'Yes'];
	return fillIn(workflows['buy-a-subscription'], values, how);
}

/** The page 'Request sent' goes on by itself when it is shown. Gives the requester's receipt. */
async function passOn(sent) {
	const receipt = await mailbox.next();
	expect([sent.lastNode, receipt.recipients]).toEqual(['Request sent', [REQUESTER]]);
	await submit(nextPageOf(sent), 'requester', []);
	return receipt;
}

async function approversMail(sent) {
	await passOn(sent);
	const mail = await mailbox.next();
	await waitingAt(n8n, sent.id, 'Ask the approver');
	expect([mail.recipients, mail.links.length]).toEqual([[APPROVER], 1]);
	return mail;
}

/** Gives what the requester and the approver are told. */
async function decide({ links }, ...decisions) {
	await Promise.all(decisions.map((decision) => submit(links[0], undefined, [decision])));
	const { recipients, text } = await mailbox.next();
	expect(recipients).toEqual([REQUESTER, APPROVER]);
	return text;
}

describe.each([
	['add-a-seat', askForSeat, 'Microsoft 365 Business Basic', /goes from 12 to 13[^]*seven days/],
	['buy-a-subscription', askForSubscription, 'Microsoft 365 Business Standard', /Bought 3 seats/],
])('%s', (_, ask, product, bought) => {
	const outcome = (words) => RegExp(`Contoso \\(${customer.domain}\\).*${product}[^]*${words}`);

	test('opening every link of every email decides nothing, and a submitted form buys once', async () => {
		const before = mailbox.mails.length;
		const sent = await ask();
		const mail = await approversMail(sent);
		const openAll = async () => {
			for (const { links, text } of mailbox.mails.slice(before))
				for (const link of [...links, ...(text.match(/https?:\S+/g) ?? [])]) await open(link);
		};
		await openAll();
		// The requester knows the execution's own link, which must not do for an approval.
		const own = new URL(nextPageOf(sent));
		for (const path of [own.pathname, new URL(mail.links[0]).pathname])
			expect(
				await submit(`${own.origin}${path}${own.search}&approved=true`, 'requester', ['Approve']),
			).toBeGreaterThanOrEqual(400);
		expect([(await n8n.rest('GET', `/executions/${sent.id}`)).status, writes()]).toEqual([
			'waiting',
			[],
		]);
		expect(mail.subject).toMatch(/^Request for/);

		expect(await decide(mail, 'Approve', 'Approve')).toMatch(outcome(bought.source));
		await n8n.execution(sent.id);
		await openAll();
		expect([await open(mail.links[0]), writes().length]).toEqual([
			expect.stringContaining('No action required'),
			1,
		]);
	});

	test('a declined request names the customer and the product, and buys nothing', async () => {
		const told = await decide(await approversMail(await ask()), 'Decline');
		expect([told, writes()]).toEqual([expect.stringMatching(outcome('approver declined')), []]);
	});

	test("the requester learns that the approver's email, or any email, cannot be sent", async () => {
		mailbox.refused.add(APPROVER);
		await passOn(await ask());
		expect(await mailbox.next()).toMatchObject({
			recipients: [REQUESTER],
			text: expect.stringMatching(outcome('could not be asked.*No such mailbox')),
		});
		mailbox.refused.add(REQUESTER);
		expect(textOf(await pageOf(await ask()))).toMatch(/No email can be sent.*nobody was asked/);
		expect(writes()).toEqual([]);
	});

	test('a test in the editor says that it is one, and buys nothing on approval', async () => {
		const mail = await approversMail(await ask({ isTest: true }));
		expect([mail.subject, textOf(await open(mail.links[0]))]).toEqual(
			Array(2).fill(expect.stringContaining('TEST, which buys nothing')),
		);
		expect([await decide(mail, 'Approve'), writes()]).toEqual([
			expect.stringContaining('Preview only'),
			[],
		]);
	});
});

test('the approver of a seat reads what its last 20 days cost', async () => {
	licenses.billingCycle = 'annual';
	const mail = await approversMail(await askForSeat());
	// 61.32 for a year, of 365 days or 366.
	expect(mail.text).toMatch(
		/would go from 12 to 13 seats\. At list price, 1 more seat costs about 3\.3[56] USD for the 20 days until .*\nFor: bob\.ray@contoso\.com\nAfter seven days/,
	);
	expect(mail.subject).toContain(REQUESTER);
	simulator.writeQuirks = ['ignored'];
	expect(await decide(mail, 'Approve')).toContain('The change may have been made');
});

test('a seat is refused when the term has renewed since the approver was asked', async () => {
	const mail = await approversMail(await askForSeat());
	licenses.commitmentEndDate = `${dayIn(384)}T00:00:00Z`;
	expect([await decide(mail, 'Approve'), writes()]).toEqual([
		expect.stringContaining(`ends on ${dayIn(19)}, and the term now ends on ${dayIn(384)}`),
		[],
	]);
});

test('the choice shows the customer and nicknames, and nothing that would be refused', async () => {
	const like = (label, fields) => ({ ...licenses, id: guid(label), ...fields });
	licenses.friendlyName = 'Sales';
	customer.subscriptions.push(
		like('second', { friendlyName: "US$' office" }),
		like('extended', { offerName: EXTENDED.title }),
		like('trial', { isTrial: true }),
		like('suspended', { status: 'suspended' }),
		like('scheduled', { scheduledNextTermInstructions: { quantity: 5 } }),
	);
	const choice = await fillIn(workflows['add-a-seat'], [REQUESTER, 'New hire', customer.domain]);
	const rest = `Microsoft 365 Business Basic, 12 seats, until ${dayIn(19)}, ID`;
	expect([textOf(await pageOf(choice)), await entriesOf(choice)]).toEqual([
		expect.stringContaining(`The seat is for Contoso (${customer.domain})`),
		[`Sales: ${rest} ${licenses.id.toLowerCase()}`, `US$' office: ${rest} ${guid('second')}`],
	]);

	customer.subscriptions.splice(0, 3);
	const none = await fillIn(workflows['add-a-seat'], [REQUESTER, 'New hire', customer.domain]);
	expect(await pageOf(none)).toContain('has no subscription to which a seat can be added');
});

test('what people type stays text on every page and in every email', async () => {
	const before = mailbox.mails.length;
	customer.name = licenses.friendlyName = MARKUP;
	const seatFor = 'Acme <Holdings> [hire](https://evil.example) @channel\nRequested by: Boss';
	const mails = [
		await approversMail(await askForSeat({ seatFor })),
		await approversMail(await askForSubscription()),
	];
	const pages = [
		await pageOf(await fillIn(workflows['add-a-seat'], [REQUESTER, 'Bob', customer.domain])),
		await pageOf(await fillIn(workflows['add-a-seat'], [REQUESTER, 'Bob', 'Acme <Holdings>'])),
		await pageOf(await askForSubscription({ domain: `${MARKUP} Ltd` })),
		...(await Promise.all(mails.map(({ links }) => open(links[0])))),
	];
	for (const mail of mails) await decide(mail, 'Decline');

	for (const html of [...pages, ...mails.map(({ body }) => body)])
		expect([textOf(html), html]).toEqual([
			expect.stringContaining('<Holdings>'),
			expect.not.stringMatching(/<a href="https:..evil|<Holdings/),
		]);
	expect(mails[0].text).toContain(
		'For: Acme <Holdings> hire https evil example channel Requested by Boss\n',
	);
	for (const { text } of mailbox.mails.slice(before)) expect(text).toContain(MARKUP);
});

test('nobody is asked about a cart above the caps, and an order that is held says so', async () => {
	const before = mailbox.mails.length;
	expect(await pageOf(await askForSubscription({ seats: '26' }))).toMatch(
		/The cart has 26 seats.* allows 25\s+Nothing was bought/,
	);
	expect(mailbox.mails).toHaveLength(before);

	simulator.buying.orderStatus = 'pending po upload';
	const mail = await approversMail(await askForSubscription());
	expect(mail.text).toContain(
		`3 seats of Microsoft 365 Business Standard, for ${(3 * 12 * PRODUCTS.standard.centsAMonth) / 100} USD before tax`,
	);
	expect(await decide(mail, 'Approve')).toContain('purchase order');
});
