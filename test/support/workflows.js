const { randomUUID } = require('node:crypto');
const { PACKAGE_NAME } = require('./tarball');

const ACTION = `${PACKAGE_NAME}.microsoftPartnerCenter`;
const TRIGGER = `${PACKAGE_NAME}.microsoftPartnerCenterTrigger`;

function node(name, type, parameters = {}, more = {}) {
	return { id: randomUUID(), name, type, typeVersion: 1, parameters, ...more };
}

/** A workflow whose nodes follow one another. */
function chain(nodes, more = {}) {
	const links = nodes
		.slice(1)
		.map(({ name }, index) => [
			nodes[index].name,
			{ main: [[{ node: name, type: 'main', index: 0 }]] },
		]);
	return {
		name: nodes.at(-1).name,
		nodes: nodes.map((one, index) => ({ position: [index * 240, 0], ...one })),
		connections: Object.fromEntries(links),
		...more,
		settings: { executionOrder: 'v1', ...more.settings },
	};
}

function manual(nodes, { input = [{}], ...more } = {}) {
	const pinData = { Start: input.map((json) => ({ json })) };
	return chain([node('Start', 'n8n-nodes-base.manualTrigger'), ...nodes], { pinData, ...more });
}

const locator = (value, mode = 'id') => ({ __rl: true, mode, value });

/** `name` is "resource.operation". A plain id becomes a locator. */
function action(name, parameters = {}, more = {}) {
	const [resource, operation] = name.split('.');
	const ids = ['customerId', 'subscriptionId', 'invoiceId', 'relationshipId'].filter(
		(id) => typeof parameters[id] === 'string' && resource !== 'fraudAlert',
	);
	const locators = Object.fromEntries(ids.map((id) => [id, locator(parameters[id])]));
	return node('Action', ACTION, { resource, operation, ...parameters, ...locators }, more);
}

function trigger(simulator, events, { credentials, testWith, ...options } = {}) {
	const parameters = { events, testWith, options: { ...simulator.trust, ...options } };
	return node('Trigger', TRIGGER, parameters, { credentials, webhookId: randomUUID() });
}

/** Counts its items in the workflow's own static data. */
function counter() {
	const jsCode =
		"const data = $getWorkflowStaticData('global'); data.count = (data.count ?? 0) + $input.all().length; return [{ json: { count: data.count } }];";
	return node('Count', 'n8n-nodes-base.code', { jsCode }, { typeVersion: 2 });
}

const webhookIdOf = (workflow) => workflow.nodes[0].webhookId;
const urlOf = (n8n, workflow, endpoint = 'webhook') =>
	`${n8n.url}/${endpoint}/${webhookIdOf(workflow)}/microsoft-partner-center`;

module.exports = {
	ACTION,
	TRIGGER,
	action,
	chain,
	counter,
	locator,
	manual,
	node,
	trigger,
	urlOf,
	webhookIdOf,
};
