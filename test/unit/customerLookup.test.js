const { guid } = require('../simulator/data');
const { clientWith, reply, source } = require('./helpers');

const { sharedReadings } = source('plumbing/api/sharedReadings');
const { attempt } = source('plumbing/common/problem');
const { parseCustomer } = source('plumbing/input/customer');
const { resolveCustomer } = source('domain/reads/customerLookup');

const customer = (companyName, domain = 'other.example') => ({
	id: guid(companyName),
	companyProfile: { companyName, domain },
});

/** Looks all up side by side, as the items of one run are. Gives each id or message, and the calls. */
async function lookUp(customers, texts, failsAt = () => false) {
	const { client, clock, sent } = clientWith(({ url }) => {
		if (failsAt(sent.length)) return reply(500);
		const query = new URL(url).searchParams;
		const { Field, Value = '' } = JSON.parse(query.get('filter')) ?? {};
		const found = customers.filter(({ companyProfile }) =>
			companyProfile[Field === 'Domain' ? 'domain' : 'companyName']
				.toLowerCase()
				.startsWith(Value.toLowerCase()),
		);
		const start = Number(query.get('start'));
		query.set('start', start + 100);
		const next =
			start + 100 < found.length
				? { uri: `/customers?${query}`, method: 'GET', headers: [] }
				: undefined;
		return reply(200, { items: found.slice(start, start + 100), links: { next } });
	});
	const shared = sharedReadings(client);
	const results = await clock.run(
		Promise.all(
			texts.map((text) => attempt(() => resolveCustomer(shared, parseCustomer(text).value))),
		),
	);
	return {
		answers: results.map(({ value, problem }) => value ?? problem.message),
		calls: sent.length,
	};
}

test('a name is found whichever way its apostrophes and dashes are typed', async () => {
	const customers = ["O'Neill", 'L’Atelier', 'Smith–Jones', 'Dr. Oetker'].map((name) =>
		customer(name),
	);
	expect(
		(await lookUp(customers, ['O’Neill', "l'atelier", 'Smith-Jones', 'Dr. Oetker'])).answers,
	).toEqual(customers.map(({ id }) => id));
});

test('a name that looks like a domain and a mail address each get their own answer, in either order', async () => {
	const customers = [customer('Booking.com')];
	const answers = [customers[0].id, 'No customer has the domain "booking.com"'];
	expect((await lookUp(customers, ['Booking.com', 'anna@booking.com'])).answers).toEqual(answers);
	expect((await lookUp(customers, ['anna@booking.com', 'Booking.com'])).answers).toEqual(
		answers.reverse(),
	);
});

test.each([
	['one first word', (index) => `Praxis ${index}`, 50],
	['their own first words', (index) => `Firm${index}x Ltd`, 70],
])(
	'1,000 of 5,000 customers with %s take about the calls of the whole list',
	async (_, nameOf, most) => {
		const customers = Array.from({ length: 5000 }, (_, index) => customer(nameOf(index)));
		const wanted = customers.filter((_, index) => index % 5 === 0);
		const { answers, calls } = await lookUp(
			customers,
			wanted.map(({ companyProfile }) => companyProfile.companyName),
		);
		expect([answers, calls]).toEqual([wanted.map(({ id }) => id), most]);
	},
);

test('a look-up that fails is tried again for the next item, but not for each item of an outage', async () => {
	const customers = [customer('Contoso')];
	const failed = expect.stringContaining('failed');
	const texts = Array(50).fill('Contoso');
	expect((await lookUp(customers, texts, (count) => count <= 4)).answers).toEqual([
		failed,
		...Array(49).fill(customers[0].id),
	]);
	expect(await lookUp(customers, texts, () => true)).toEqual({
		answers: Array(50).fill(failed),
		calls: 12,
	});
});
