const { CREDENTIAL_TYPES } = require('./editorApi');
const { ACTION, TRIGGER } = require('./workflows');

/** One line for each parameter with its default, and for each value that it can take. */
function linesOf(owner, properties) {
	return properties.flatMap(
		({ name, type, default: value, options = [], modes = [], displayOptions }) => {
			if (type === 'notice' || type === 'hidden') return [];
			const { resource = [], operation = [] } = displayOptions?.show ?? {};
			const place = [owner, ...resource, ...operation, name].join('.');
			const inner =
				type === 'collection' || type === 'fixedCollection'
					? linesOf(
							place,
							options.flatMap((one) => one.values ?? one),
						)
					: [...options, ...modes].map((one) => `${place} can be ${one.value ?? one.name}`);
			// An empty locator is the empty text that a field had before it got a picker.
			const defaults = type === 'resourceLocator' && value.value === '' ? [value, ''] : [value];
			return [...defaults.map((one) => `${place} = ${JSON.stringify(one)}`), ...inner];
		},
	);
}

/** What saved workflows and credentials depend on, as n8n has loaded it. */
async function publicInterface(n8n) {
	const load = async (kind) => await (await n8n.fetch(`/types/${kind}.json`)).json();
	const ours = [ACTION, TRIGGER, ...Object.values(CREDENTIAL_TYPES)];
	const types = [...(await load('nodes')), ...(await load('credentials'))].filter(({ name }) =>
		ours.includes(name),
	);
	return types
		.flatMap(({ name, properties }) => linesOf(name.split('.').at(-1), properties))
		.filter((line) => !/CUSTOM_API_CALL|\.allowed/.test(line));
}

module.exports = { publicInterface };
