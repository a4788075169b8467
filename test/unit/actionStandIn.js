const { source } = require('./helpers');

const { runItems } = source('actions/runItems');

function valueAt(parameters, path) {
	return path.split('.').reduce((outer, name) => outer?.[name], parameters);
}

/**
 * Calls the action node as n8n does for one try. `items` has each item's parameters, and
 * `onItem` is told whose are being read.
 */
async function tryNode(host, { name, items, executionId, runIndex = 0, isTool, ...settings }) {
	const [resource, operation] = name.split('.');
	const parameters = Object.fromEntries(Object.keys(items[0]).map((key) => [key, '={{ $json }}']));
	const type = `microsoftPartnerCenter${isTool ? 'Tool' : ''}`;
	const context = {
		getNode: () => ({ id: 'node', name: 'Action', type, typeVersion: 1.1, parameters }),
		getWorkflow: () => ({ id: settings.workflowId ?? 'workflow' }),
		getExecutionId: () => executionId,
		getWorkflowDataProxy: () => ({ $runIndex: runIndex }),
		getInputData: () => items,
		getMode: () => 'webhook',
		getTimezone: () => 'UTC',
		getExecutionCancelSignal: () => undefined,
		continueOnFail: () => settings.continueOnFail ?? false,
		getNodeParameter(path, item, fallback) {
			if (path in items[item]) settings.onItem?.(item);
			return valueAt({ resource, operation, ...items[item] }, path) ?? fallback;
		},
	};
	try {
		const output = await runItems(context, host);
		return { rows: output.map(({ json, pairedItem }) => ({ ...json, item: pairedItem.item })) };
	} catch (error) {
		if (!error.node) throw error;
		const words = `${error.message} | ${error.description}`;
		return { rows: [], error: words, item: error.context.itemIndex };
	}
}

/** Retry On Fail: n8n runs all items again after an error, or when the first row is one. */
async function runNode(host, { tries = 1, pause, ...node }) {
	for (let count = 0; ; count++) {
		const result = await tryNode(host, { ...node, ...(node.isTool && { runIndex: count }) });
		if (count + 1 === tries || !(result.error ?? result.rows[0]?.error)) return result;
		await pause();
	}
}

module.exports = { runNode };
