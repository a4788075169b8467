const { source } = require('./helpers');

const { attempt } = source('plumbing/common/problem');

const problemOf = async (work) => (await attempt(async () => work())).problem;

test('a fault of our code says so, and keeps where it happened', async () => {
	const { message, cure, facts } = await problemOf(function readsNothing(row) {
		return row.name;
	});
	expect(message).toBe(
		"The Microsoft Partner Center package has a fault: TypeError: Cannot read properties of undefined (reading 'name')",
	);
	expect(cure).toMatch(
		/^Your settings are not the cause\..*\nat readsNothing .*faults\.test\.js:\d+/,
	);
	expect(JSON.stringify(facts)).not.toMatch(/readsNothing|name/);
});

test('it gives away no secret that the error quotes or carries', async () => {
	const secret = 'Abc8Q~0123456789abcdefghijklmnopqrstuvwx';
	const problem = await problemOf(() => {
		const error = new TypeError(`Invalid header "Bearer ${secret}"\n    at ${secret}`);
		throw Object.assign(error, { config: { headers: { authorization: secret } } });
	});
	expect(problem.message).toContain('Invalid header "Bearer …');
	expect(JSON.stringify([problem, problem.summary, problem.stack])).not.toContain(secret);
});

test("n8n's own error keeps its words", async () => {
	const error = Object.assign(new Error('No such node'), { description: 'Rename it.' });
	expect((await problemOf(() => Promise.reject(error))).summary).toBe('No such node. Rename it.');
});
