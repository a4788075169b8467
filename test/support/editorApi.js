const flatted = require('flatted');
const { CREDENTIAL_BLANKING_VALUE } = require('n8n-workflow');
const { IS_OLDEST_HOST } = require('./install');
const { inParallel, until } = require('./wait');
const { chain, node } = require('./workflows');

const OWNER = {
	email: 'owner@example.com',
	firstName: 'Demo',
	lastName: 'Owner',
	password: 'Partner-Center-1',
};

const CREDENTIAL_TYPES = {
	api: 'microsoftPartnerCenterOAuth2Api',
	graph: 'microsoftPartnerCenterBillingOAuth2Api',
	referrals: 'microsoftPartnerCenterReferralsOAuth2Api',
	gdap: 'microsoftPartnerCenterGdapOAuth2Api',
};

/** An execution's stored data, with each node's output by name. */
function readResult(data) {
	const { runData, error, lastNodeExecuted: lastNode } = flatted.parse(data).resultData;
	const items = (node, output = 0) => runData[node]?.at(-1).data?.main?.[output] ?? [];
	const rows = (node, output) => items(node, output).map(({ json }) => json);
	return { error, runData, lastNode, items, rows, stored: data };
}

function readExecution({ id, status, data, startedAt, stoppedAt }) {
	const seconds = (Date.parse(stoppedAt) - Date.parse(startedAt)) / 1000;
	return { id, status, seconds, ...readResult(data) };
}

/** What the editor does, through the same REST calls. */
class EditorApi {
	constructor({ url, cookie }) {
		Object.assign(this, { url, cookie });
	}

	async fetch(route, { method = 'GET', body, cookie = this.cookie } = {}) {
		const headers = { 'content-type': 'application/json', cookie, connection: 'close' };
		return await fetch(this.url + route, {
			method,
			headers,
			body: body && JSON.stringify(body),
			redirect: 'manual',
		});
	}

	async rest(method, route, body) {
		const reply = await this.fetch(`/rest${route}`, { method, body });
		const text = await reply.text();
		if (!reply.ok) throw new Error(`${method} ${route}: ${reply.status} ${text.slice(0, 1000)}`);
		return JSON.parse(text).data;
	}

	async setUpOwner() {
		const reply = await this.fetch('/rest/owner/setup', {
			method: 'POST',
			body: OWNER,
			cookie: '',
		});
		this.cookie = reply.headers.getSetCookie()[0].split(';')[0];
		return this;
	}

	/** Gives what a node's `credentials` field holds. App + User goes through the OAuth flow. */
	async connect(
		simulator,
		{ host = 'api', type = CREDENTIAL_TYPES[host], signIn = true, ...changes } = {},
	) {
		const data = { ...simulator.credentialFor(host), ...changes };
		const { id, name } = await this.rest('POST', '/credentials', {
			name: `Simulator (${host})`,
			type,
			data,
		});
		if (signIn && data.grantType !== 'clientCredentials') await this.signIn(simulator, id);
		return { [type]: { id, name } };
	}

	async signIn(simulator, id) {
		const signInUrl = await this.rest('GET', `/oauth2-credential/auth?id=${id}`);
		const consent = await fetch(simulator.toLoopback(signInUrl), { redirect: 'manual' });
		if (consent.status !== 302) throw new Error(`Sign-in failed: ${await consent.text()}`);
		const callback = new URL(consent.headers.get('location'));
		await this.fetch(callback.pathname + callback.search);
	}

	/** Saves other fields in a credential, without signing in again. Gives its id. */
	async editCredential(credentials, data) {
		const [[type, { id, name }]] = Object.entries(credentials);
		await this.rest('PATCH', `/credentials/${id}`, { name, type, data });
		return id;
	}

	async testCredential(credentials) {
		const [[type, { id, name }]] = Object.entries(credentials);
		const { data } = await this.rest('GET', `/credentials/${id}?includeData=true`);
		// n8n puts the stored token back where it finds this placeholder.
		if (data.oauthTokenData) data.oauthTokenData = CREDENTIAL_BLANKING_VALUE;
		return await this.rest('POST', '/credentials/test', { credentials: { id, name, type, data } });
	}

	create(workflow) {
		return this.rest('POST', '/workflows', { active: false, ...workflow });
	}

	/** Resolves with the message of the trigger that refused, if one did. */
	async tryToPublish({ id }) {
		const { versionId } = await this.rest('GET', `/workflows/${id}`);
		const route = `/workflows/${id}/activate`;
		if (IS_OLDEST_HOST) {
			const reply = await this.fetch(`/rest${route}`, { method: 'POST', body: { versionId } });
			return reply.ok ? undefined : (await reply.json()).message;
		}
		await this.rest('POST', route, { versionId });
		const { triggers } = await this.#publication(id, (state) => state.status !== 'not_published');
		return triggers.find(({ errorMessage }) => errorMessage)?.errorMessage;
	}

	#publication(id, isReached) {
		return until(
			`the publication of ${id}`,
			async () => {
				const state = await this.rest('GET', `/workflows/${id}/publication-status`);
				return state.status !== 'in_progress' && isReached(state) && state;
			},
			{ timeout: 120_000 },
		);
	}

	async publish(workflow) {
		const saved = workflow.id ? workflow : await this.create(workflow);
		const refusal = await this.tryToPublish(saved);
		if (refusal) throw new Error(`Publishing failed: ${refusal}`);
		return saved;
	}

	async unpublish({ id }) {
		await this.rest('POST', `/workflows/${id}/deactivate`, {});
		if (!IS_OLDEST_HOST) await this.#publication(id, () => true);
	}

	/** Changes the first node's parameters, and perhaps its name or credentials, and publishes that. */
	async edit(workflow, parameters, changes = {}) {
		const { nodes, connections, versionId } = await this.rest('GET', `/workflows/${workflow.id}`);
		Object.assign(nodes[0].parameters, parameters);
		for (const node of [nodes[0], workflow.nodes[0]]) Object.assign(node, changes);
		await this.rest('PATCH', `/workflows/${workflow.id}`, { nodes, connections, versionId });
		// There, saving a published workflow publishes it.
		if (!IS_OLDEST_HOST) await this.publish(workflow);
	}

	/** Chooses a new Error Workflow in a workflow's settings, and gives it. */
	async chooseErrorWorkflow({ id }) {
		const onError = await this.create(chain([node('Error', 'n8n-nodes-base.errorTrigger')]));
		if (!IS_OLDEST_HOST) await this.publish(onError);
		const { settings, versionId } = await this.rest('GET', `/workflows/${id}`);
		const change = { settings: { ...settings, errorWorkflow: onError.id }, versionId };
		await this.rest('PATCH', `/workflows/${id}`, change);
		return onError;
	}

	/** Presses "Execute workflow". For a webhook trigger, that starts listening. */
	start(workflow, trigger = workflow.nodes[0].name) {
		return this.rest('POST', `/workflows/${workflow.id}/run`, {
			triggerToStartFrom: { name: trigger },
			...(IS_OLDEST_HOST && { workflowData: workflow }),
		});
	}

	stopListening({ id }) {
		return this.rest('DELETE', `/test-webhook/${id}`);
	}

	async run(workflow, trigger) {
		const saved = workflow.id ? workflow : await this.create(workflow);
		return await this.execution((await this.start(saved, trigger)).executionId);
	}

	/** Presses "Retry" in the list of executions. */
	async retry({ id }) {
		return await this.execution((await this.rest('POST', `/executions/${id}/retry`, {})).id);
	}

	/** Several test files ask one n8n, and each answer takes time from their executions. */
	async execution(id, options = { timeout: 300_000, interval: 150 }) {
		const finished = await until(
			`execution ${id}`,
			async () => {
				const execution = await this.rest('GET', `/executions/${id}`);
				const hasEnded = execution && !['new', 'running', 'waiting'].includes(execution.status);
				// An older host stores the status before the data.
				return hasEnded && execution.data.includes('resultData') && execution;
			},
			options,
		);
		return readExecution(finished);
	}

	async executionIds(workflow) {
		const filter = encodeURIComponent(JSON.stringify({ workflowId: workflow.id }));
		const ids = [];
		for (let cursor = ''; ;) {
			const { results, nextCursor } = await this.rest(
				'GET',
				`/executions?limit=100&filter=${filter}${cursor}`,
			);
			ids.push(...results.map(({ id }) => id));
			if (!(nextCursor || IS_OLDEST_HOST) || results.length < 100)
				return [...new Set(ids)].sort((one, other) => one - other);
			cursor = IS_OLDEST_HOST
				? `&lastId=${ids.at(-1)}`
				: `&cursor=${encodeURIComponent(nextCursor)}`;
		}
	}

	/** All executions of a workflow, oldest first, once there are at least `count`. */
	async executions(workflow, count = 0) {
		const ids = await until(`${count} executions`, async () => {
			const found = await this.executionIds(workflow);
			return found.length >= count && found;
		});
		return await inParallel(ids, 4, (id) => this.execution(id));
	}

	/** The items that a workflow's trigger has emitted, once there are at least `count`. */
	events(workflow, count = 0) {
		return until(`${count} events`, async () => {
			const executions = await this.executions(workflow, count);
			const events = executions.flatMap(({ rows, runData }) => rows(Object.keys(runData)[0]));
			return events.length >= count && events;
		});
	}

	/** The messages of a workflow's failed executions. */
	async failures(workflow) {
		return (await this.executions(workflow)).flatMap(({ error }) => error?.message ?? []);
	}

	async file({ id }) {
		const reply = await this.fetch(
			`/rest/binary-data?id=${encodeURIComponent(id)}&action=download`,
		);
		return Buffer.from(await reply.arrayBuffer());
	}

	/** Opens a picker: `kind` is 'options' or 'resource-locator-results'. */
	pick(kind, { type, parameters, credentials }, request) {
		const node = {
			nodeTypeAndVersion: { name: type, version: 1 },
			currentNodeParameters: parameters,
			credentials,
		};
		return this.rest('POST', `/dynamic-node-parameters/${kind}`, { ...node, ...request });
	}
}

module.exports = { CREDENTIAL_TYPES, EditorApi, OWNER, readResult };
