const fs = require('node:fs');
const path = require('node:path');
const { connectAll, connectWorkflow } = require('../support/examples');
const { ROOT } = require('../support/install');
const { everyOperation } = require('../support/operations');
const { ACTION, TRIGGER, action, manual } = require('../support/workflows');
const { useTenant } = require('./useTenant');

let n8n, operations, execution;

useTenant(async (tenant) => {
	({ n8n } = tenant);
	operations = everyOperation(tenant.simulator);
	const nodes = operations.map(([name, parameters]) =>
		action(name, parameters, { name, executeOnce: true, typeVersion: 1.1 }),
	);
	execution = await n8n.run(
		connectWorkflow(manual(nodes), tenant.simulator, await connectAll(n8n, tenant.simulator)),
	);
});

function schemaOf(value) {
	if (Array.isArray(value))
		return { type: 'array', ...(value.length > 0 && { items: schemaOf(value[0]) }) };
	if (value === null) return { type: 'null' };
	if (typeof value !== 'object') return { type: typeof value };
	const fields = Object.entries(value).filter(
		([name]) => name !== 'links' && name !== 'attributes',
	);
	return {
		type: 'object',
		properties: Object.fromEntries(fields.map(([name, field]) => [name, schemaOf(field)])),
	};
}

test("every operation returns the simulator's data", () => {
	expect(execution.error).toBeUndefined();
	for (const [name, , rows] of operations)
		expect({ [name]: execution.rows(name) }).toMatchObject({ [name]: rows });
});

test('no operation is left out of that, and the node is offered as an AI tool', async () => {
	const types = await (await n8n.fetch('/types/nodes.json')).json();
	const offered = types
		.find(({ name }) => name === ACTION)
		.properties.filter(({ name }) => name === 'operation')
		.flatMap(({ options, displayOptions }) =>
			options.map(({ value }) => `${displayOptions.show.resource[0]}.${value}`),
		);
	const names = operations.map(([name]) => name);
	const custom = new Set(names.map((name) => name.replace(/\..*/, '.__CUSTOM_API_CALL__')));
	expect(offered.sort()).toEqual([...names, ...custom].sort());
	expect(types.find(({ name }) => name === `${ACTION}Tool`).outputs).toEqual(['ai_tool']);
});

test('n8n serves an output schema for each, and it is that of the real output (UPDATE_SCHEMAS=1 rewrites them)', async () => {
	for (const [name] of operations) {
		const file = `${name.replace('.', '/')}.json`;
		const schema = { ...schemaOf(execution.rows(name)[0]), version: 1 };
		if (process.env.UPDATE_SCHEMAS) {
			const target = path.join(ROOT, 'nodes/MicrosoftPartnerCenter/__schema__/v1.0.0', file);
			fs.mkdirSync(path.dirname(target), { recursive: true });
			fs.writeFileSync(target, `${JSON.stringify(schema, null, '\t')}\n`);
		} else {
			for (const version of ['1.0.0', '1.1.0'])
				expect(await (await n8n.fetch(`/schemas/${ACTION}/${version}/${file}`)).json()).toEqual(
					schema,
				);
		}
	}
});

test("'Fields to Include' offers each field of the real output", async () => {
	const types = await (await n8n.fetch('/types/nodes.json')).json();
	const lists = types
		.find(({ name }) => name === ACTION)
		.properties.filter(({ name }) => name === 'selectedFields');
	for (const [name] of operations.filter(([name]) => /\.(get|search)/.test(name))) {
		const offered = lists
			.filter(({ displayOptions: { show } }) => `${show.resource}.${show.operation}` === name)
			.flatMap(({ options }) => options.map(({ value }) => value));
		expect([name, offered]).toEqual([
			name,
			expect.arrayContaining(Object.keys(schemaOf(execution.rows(name)[0]).properties)),
		]);
	}
});

test("the editor's words are Microsoft's, its hints are short, and a new node has the latest version", async () => {
	const types = (await (await n8n.fetch('/types/nodes.json')).json()).filter(({ name }) =>
		[ACTION, TRIGGER].includes(name),
	);
	const hints = [];
	const text = JSON.stringify(types, (key, value) => (key === 'hint' && hints.push(value), value));
	expect([
		text.match(/licence|centre|organis/gi),
		hints.filter((hint) => hint.length > 120),
	]).toEqual([null, []]);
	const { version, defaultVersion = version.at(-1) } = types.find(({ name }) => name === ACTION);
	expect(defaultVersion).toBe(1.1);
});
