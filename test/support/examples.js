const fs = require('node:fs');
const path = require('node:path');
const { CREDENTIAL_TYPES } = require('./editorApi');
const { ROOT } = require('./install');
const { ACTION, TRIGGER } = require('./workflows');

const FOLDER = path.join(ROOT, 'examples');
const EXAMPLES = fs.readdirSync(FOLDER).map((file) => path.basename(file, '.json'));

const CREDENTIAL_OF = {
	gdapAssignment: 'gdap',
	gdapRelationship: 'gdap',
	invoiceLine: 'graph',
	price: 'referrals',
	referral: 'referrals',
};

const FORM_LOGINS = {
	requester: { user: 'demo', password: 'demo' },
	approver: { user: 'approver', password: 'approver' },
};

const ASSISTANT_TOKEN = 'demo-token';
const APPROVER = 'approver@partner.example';

/** Does what a user does after importing: chooses credentials. The triggers also trust the simulator. */
function connectWorkflow(workflow, simulator, credentials) {
	const only = (...hosts) =>
		Object.fromEntries(
			hosts.map((host) => [CREDENTIAL_TYPES[host], credentials[CREDENTIAL_TYPES[host]]]),
		);
	for (const node of workflow.nodes) {
		const { resource, options } = node.parameters;
		if (node.type.startsWith(ACTION) && node.type !== TRIGGER)
			node.credentials = only(CREDENTIAL_OF[resource] ?? 'api');
		if (node.parameters.authentication === 'basicAuth')
			node.credentials = { httpBasicAuth: credentials.requester };
		if (node.parameters.authentication === 'bearerAuth')
			node.credentials = { httpBearerAuth: credentials.assistant };
		if (node.parameters.incomingAuthentication === 'basicAuth')
			node.credentials = { httpBasicAuth: credentials.approver };
		if (node.type.endsWith('.emailSend') && credentials.smtp)
			node.credentials = { smtp: credentials.smtp };
		if (node.parameters.fromEmail === '') node.parameters.fromEmail = 'n8n@partner.example';
		if (node.parameters.toEmail === '') node.parameters.toEmail = APPROVER;
		if (options?.ccEmail === '') options.ccEmail = APPROVER;
		if (node.type !== TRIGGER) continue;
		node.credentials = options.includeDetails ? only('api', 'referrals') : only('api');
		Object.assign(options, simulator.trust);
	}
	return workflow;
}

function loadExample(name, simulator, credentials) {
	return connectWorkflow(
		JSON.parse(fs.readFileSync(path.join(FOLDER, `${name}.json`), 'utf8')),
		simulator,
		credentials,
	);
}

async function connectAll(n8n, simulator, mailbox) {
	const credentials = {};
	if (mailbox) {
		const smtp = {
			name: 'smtp',
			type: 'smtp',
			data: { host: '127.0.0.1', port: mailbox.port, secure: false, disableStartTls: true },
		};
		credentials.smtp = { id: (await n8n.rest('POST', '/credentials', smtp)).id, name: smtp.name };
	}
	for (const host of Object.keys(CREDENTIAL_TYPES))
		Object.assign(credentials, await n8n.connect(simulator, { host }));
	for (const [name, data] of Object.entries(FORM_LOGINS)) {
		const { id } = await n8n.rest('POST', '/credentials', { name, type: 'httpBasicAuth', data });
		credentials[name] = { id, name };
	}
	const assistant = { name: 'assistant', type: 'httpBearerAuth', data: { token: ASSISTANT_TOKEN } };
	credentials.assistant = {
		id: (await n8n.rest('POST', '/credentials', assistant)).id,
		name: assistant.name,
	};
	return credentials;
}

module.exports = {
	APPROVER,
	ASSISTANT_TOKEN,
	EXAMPLES,
	FORM_LOGINS,
	connectAll,
	connectWorkflow,
	loadExample,
};
