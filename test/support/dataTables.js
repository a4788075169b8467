const { manual, node } = require('./workflows');

const tableNode = (name, parameters, more) =>
	node(name, 'n8n-nodes-base.dataTable', parameters, { typeVersion: 1.1, ...more });
const byName = (value) => ({ dataTableId: { __rl: true, mode: 'name', value } });
const matching = (cells) => ({
	matchType: 'allConditions',
	filters: {
		conditions: Object.entries(cells).map(([keyName, keyValue]) => ({ keyName, keyValue })),
	},
});

/** One of n8n's data tables, as its user fills it in and reads it. */
function dataTable(n8n, name) {
	async function run(parameters, input) {
		const { rows, error } = await n8n.run(manual([tableNode('Table', parameters)], { input }));
		if (error) throw new Error(error.message);
		return rows('Table');
	}
	const fromInput = { columns: { mappingMode: 'autoMapInputData', value: null, schema: [] } };
	return {
		create: (columns) =>
			run({
				resource: 'table',
				operation: 'create',
				tableName: name,
				columns: { column: Object.entries(columns).map(([name, type]) => ({ name, type })) },
			}),
		rows: () => run({ operation: 'get', ...byName(name), returnAll: true }),
		add: (rows) => run({ operation: 'insert', ...byName(name), ...fromInput }, rows),
		update: (which, cells) =>
			run({ operation: 'update', ...byName(name), ...matching(which), ...fromInput }, [cells]),
		remove: (which) => run({ operation: 'deleteRows', ...byName(name), ...matching(which) }),
		/** The node that reads it in a workflow. */
		reader: (nodeName, parameters, more) =>
			tableNode(nodeName, { operation: 'get', ...byName(name), ...parameters }, more),
	};
}

module.exports = { dataTable };
