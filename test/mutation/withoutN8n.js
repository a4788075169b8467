// Runs the action node's end-to-end tests against the simulator alone, in time that skips every wait.
const { Readable } = require('node:stream');

const { NodeHelpers } = require('n8n-workflow');

const { CREDENTIAL_TYPES } = require('../support/editorApi');
const { source } = require('../unit/helpers');

const { ApiClient } = source('plumbing/api/client');
const { Pacer } = source('plumbing/api/pacer');
const { runItems } = source('actions/runItems');
const { Ledger } = source('plumbing/writes/ledger');
const { description } = new (source('MicrosoftPartnerCenter.node').MicrosoftPartnerCenter)();

const BROKEN = { reason: 'the connection broke', neverSent: false };

function evaluate(value, $json) {
	if (Array.isArray(value)) return value.map((one) => evaluate(one, $json));
	if (value && typeof value === 'object')
		return Object.fromEntries(
			Object.entries(value).map(([key, one]) => [key, evaluate(one, $json)]),
		);
	const code = typeof value === 'string' && /^=\{\{(.*)\}\}$/s.exec(value)?.[1];
	return code ? new Function('$json', '$fromAI', `return ${code}`)($json, () => undefined) : value;
}

async function send({ url, method, headers, body }) {
	const reply = await fetch(url, { method, headers, body, redirect: 'manual' });
	return {
		status: reply.status,
		statusText: reply.statusText,
		headers: Object.fromEntries(reply.headers),
		stream: Readable.from(chunksOf(reply.body ?? [])),
	};
}

async function* chunksOf(body) {
	for await (const chunk of body) yield Buffer.from(chunk);
}

class WithoutN8n {
	#skipped = 0;
	#executions = 0;
	#clock = {
		now: () => Date.now() + this.#skipped,
		sleep: async (milliseconds) => void (this.#skipped += milliseconds),
		deadline: () => new AbortController().signal,
	};
	#ledger = new Ledger(this.#clock);

	async connect(simulator, { host = 'api' } = {}) {
		return { [CREDENTIAL_TYPES[host]]: { simulator, host } };
	}

	async file({ bytes }) {
		return bytes;
	}

	log() {
		return '';
	}

	#client({ simulator, host }, service, retryPolicy) {
		const baseUrl = simulator[host].url;
		const transport = async (request) => {
			const token = `${service.label} of a user`.replaceAll(' ', '-');
			simulator.entra.accessTokens.set(token, {
				audience: baseUrl,
				isUser: true,
				mfa: true,
				expiresAt: Infinity,
			});
			const headers = {
				...request.headers,
				authorization: `Bearer ${token}`,
			};
			const { stream, ...reply } = await send({ ...request, headers });
			if (request.isStreamed && reply.status < 300)
				return { ...reply, stream, bytes: Buffer.alloc(0) };
			return { ...reply, bytes: Buffer.concat(await stream.toArray()) };
		};
		const clock = this.#clock;
		return new ApiClient({
			endpoint: { service, cloud: 'custom', baseUrl },
			tenant: { name: 'tenant' },
			appOnly: false,
			storedToken: 'user',
			transport: (request) => transport(request).catch(() => BROKEN),
			pacer: new Pacer(clock),
			retryPolicy,
			clock,
		});
	}

	#context(node, input, hints) {
		const [executionId, properties] = [
			String(++this.#executions),
			description.properties.filter(
				({ name, displayOptions }) =>
					name === 'resource' || displayOptions?.show?.resource?.includes(node.parameters.resource),
			),
		];
		const parameters = NodeHelpers.getNodeParameters(
			properties,
			JSON.parse(JSON.stringify(node.parameters)),
			true,
			false,
			node,
			description,
		);
		return {
			getNode: () => ({ ...node, parameters }),
			getWorkflow: () => ({ id: executionId }),
			getExecutionId: () => executionId,
			getWorkflowDataProxy: () => ({ $runIndex: 0 }),
			getInputData: () => input,
			getMode: () => 'manual',
			getParentNodes: () => [],
			getTimezone: () => 'America/New_York',
			getExecutionCancelSignal: () => undefined,
			getWorkflowStaticData: () => ({}),
			continueOnFail: () => node.onError !== undefined,
			addExecutionHints: (hint) => hints.push(hint),
			getNodeParameter(path, item, fallback) {
				const stored = path.split('.').reduce((outer, name) => outer?.[name], parameters);
				return stored === undefined ? fallback : evaluate(stored, input[item].json);
			},
			helpers: {
				prepareBinaryData: async (bytes, fileName, mimeType) => ({
					bytes: Buffer.from(bytes),
					fileName,
					mimeType,
				}),
				httpRequest: (request) =>
					send(request).then(({ status, headers, stream }) => ({
						statusCode: status,
						headers,
						body: stream,
					})),
			},
		};
	}

	/** A manual start and one action node. */
	async run({ nodes: [, node], pinData }) {
		this.#skipped = 0;
		const hints = [];
		const context = this.#context(node, pinData.Start, hints);
		const host = {
			ledger: this.#ledger,
			connect: async (_, service, retries) =>
				this.#client(node.credentials[service.credentialType], service, retries),
		};
		let result;
		for (let tries = node.retryOnFail ? 3 : 1; tries > 0 && !result?.output; tries--)
			result = await runItems(context, host).then(
				(output) => ({ output }),
				(error) => ({ error }),
			);
		const items = () => result.output ?? [];
		return {
			error: result.error,
			items,
			rows: () => JSON.parse(JSON.stringify(items().map(({ json }) => json))),
			runData: { Action: [{ hints }] },
		};
	}
}

module.exports = { WithoutN8n };
