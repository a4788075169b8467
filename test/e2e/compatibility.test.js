const fs = require('node:fs');
const path = require('node:path');
const { createData } = require('../simulator/data');
const { connectAll, connectWorkflow } = require('../support/examples');
const { publicInterface } = require('../support/publicInterface');
const { useTenant } = require('./useTenant');

// What users saved in each format, and with the last release. A fixture is never edited: a change that fails one is a break.
const FIXTURES = path.join(__dirname, '../fixtures');
const RELEASES = fs.readdirSync(FIXTURES).filter((name) => /^\d/.test(name));
const SAVED_ROOT = 'https://n8n.example';

let tenant, n8n, simulator, credentials, today;
useTenant(async (connected) => {
	({ n8n, simulator } = tenant = connected);
	credentials = await connectAll(n8n, simulator);
	today = new Set(await publicInterface(n8n));
});

const readFixture = (...place) =>
	JSON.parse(fs.readFileSync(path.join(FIXTURES, ...place), 'utf8'));

/** What a release gains later has a file of its own. */
const interfaceOf = (release) =>
	fs
		.readdirSync(path.join(FIXTURES, release))
		.filter((name) => name.startsWith('interface'))
		.flatMap((name) => readFixture(release, name));

test('every parameter of today is in a fixture', () => {
	const saved = new Set(RELEASES.flatMap(interfaceOf));
	expect([...today].filter((line) => !saved.has(line))).toEqual([]);
});

describe('what was saved', () => {
	const releasesWith = (name) =>
		RELEASES.filter((release) => fs.existsSync(path.join(FIXTURES, release, name)));

	// A fixture's fields are those of the first rows of an untouched tenant.
	beforeEach(() => {
		simulator.data = createData();
		// Each release sends a validation event, and Microsoft allows two a minute.
		simulator.resetValidationLimit();
	});

	test.each(releasesWith('interface.json'))(
		'every parameter of %s keeps its name, its default and its values',
		(release) => {
			expect(interfaceOf(release).filter((line) => !today.has(line))).toEqual([]);
		},
	);

	test.each(releasesWith('actions.json'))(
		'the workflow of every operation of %s runs, and gives every field that it gave',
		async (release) => {
			const { workflow, fields } = readFixture(release, 'actions.json');
			const execution = await n8n.run(connectWorkflow(workflow, simulator, credentials));
			expect(execution.error).toBeUndefined();
			for (const [name, expected] of Object.entries(fields)) {
				expect({ [name]: Object.keys(execution.rows(name)[0]) }).toEqual({
					[name]: expect.arrayContaining(expected),
				});
			}
		},
	);

	test.each(releasesWith('triggers.json'))(
		'the registered URL of %s is read whole, relays to its triggers, and is given back',
		async (release) => {
			const { workflows, registration, roster, sharedWith, fields } = readFixture(
				release,
				'triggers.json',
			);
			const published = [];
			for (const workflow of workflows)
				published.push(await n8n.publish(connectWorkflow(workflow, simulator, credentials)));
			simulator.registration = {
				...registration,
				webhookUrl: registration.webhookUrl.replace(SAVED_ROOT, n8n.url),
			};
			expect(await tenant.registration()).toMatchObject({ roster, sharedWith });

			const { eventId } = await simulator.emit('subscription-updated');
			for (const [index, workflow] of published.entries()) {
				const [event] = await n8n.events(workflow, 1);
				expect([event.eventId, Object.keys(event)]).toEqual([
					eventId,
					expect.arrayContaining(fields[index]),
				]);
			}
			for (const workflow of published) await n8n.unpublish(workflow);
			expect(simulator.registration).toMatchObject({
				webhookUrl: `${sharedWith.url}?code=saved`,
				webhookEvents: sharedWith.events,
			});
		},
	);
});
