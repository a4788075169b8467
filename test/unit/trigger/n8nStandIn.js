const { clientWith, reply, source } = require('../helpers');

const { Mutex } = source('plumbing/common/mutex');
const { RECEIPT } = source('trigger/relay/ownRoutes');
const { receiveDelivery } = source('trigger/delivery/delivery');
const { startExecution } = source('trigger/execution/execution');
const { resumeIfPublished, startListening, stopListening } = source('trigger/lifecycle/hooks');
const { ProcessMemory } = source('trigger/state/processMemory');
const { startTimedCheck } = source('trigger/timer/timedCheck');

const MINUTE = 60_000;
const ROOT = 'https://n8n.example';
const NEVER = new Promise(() => {});
const SILENT = { debug() {}, warn() {} };
const copy = (value) => JSON.parse(JSON.stringify(value));

/**
 * Calls the trigger's four ways in as n8n does. docs/internals.md names the test in real n8n for each
 * behaviour that is imitated here.
 */
class N8nStandIn {
	workflows = [];
	loggedErrors = [];

	constructor({ clock, faults, network, download }) {
		Object.assign(this, { clock, faults, network, download });
		this.#startProcess();
	}

	/** The work of a process that has stopped never goes on. */
	#startProcess() {
		const whileAlive =
			(work) =>
			async (...args) => {
				const result = this.process === own && (await work(...args));
				return this.process === own ? result : NEVER;
			};
		const { now, sleep, deadline } = this.clock;
		const clock = { now, deadline, sleep: whileAlive(sleep) };
		const own = {
			clock,
			memory: new ProcessMemory(clock, new Mutex()),
			fetchSmall: whileAlive((_, request) =>
				request.method === 'POST' ? this.network(request) : this.download(request.url),
			),
			connect: whileAlive(({ credential: { tenant, tenantId, hasEnded } }, _, retryPolicy) => {
				const settings = {
					clock,
					retryPolicy,
					tenant: { name: tenantId ?? tenant.name, id: tenant.name },
				};
				return clientWith(
					whileAlive((wire) => tenant.answer(wire, { hasEnded })),
					settings,
				).client;
			}),
		};
		this.process = own;
	}

	create(parameters, credential) {
		const id = `workflow-${this.workflows.length}`;
		const workflow = {
			id,
			name: 'Trigger',
			parameters,
			credential,
			staticData: {},
			keys: new Set(),
		};
		Object.assign(workflow, { items: [], reports: [], executions: 0, timers: 0 });
		this.workflows.push(workflow);
		return workflow;
	}

	/** Each call has its own copy of the static data, which is kept by the node's name. */
	#context(workflow, mode, more) {
		const { id, name, parameters, credential } = workflow;
		const staticData = { ...workflow.staticData[name] };
		const before = { ...staticData };
		const node = {
			id: 'node',
			name,
			webhookId: id,
			credentials: { microsoftPartnerCenterOAuth2Api: credential },
		};
		return {
			credential,
			storeStaticData() {
				if (Object.keys(staticData).some((key) => staticData[key] !== before[key]))
					workflow.staticData[name] = staticData;
			},
			getNode: () => node,
			getWorkflow: () => ({ id }),
			getInstanceId: () => 'instance',
			getInstanceBaseUrl: () => ROOT,
			getMode: () => mode,
			getNodeParameter: (key, ...rest) => parameters[key] ?? rest.at(-1),
			getWorkflowStaticData: () => staticData,
			getNodeWebhookUrl: () => `${ROOT}/webhook/${id}/microsoft-partner-center`,
			logger: { ...SILENT, error: (line) => this.loggedErrors.push(line) },
			...more,
		};
	}

	async #hook(workflow, activation, hook) {
		const context = this.#context(workflow, 'internal', { getActivationMode: () => activation });
		return await hook(context, this.process).finally(context.storeStaticData);
	}

	async #startTimer(workflow, activation) {
		const { process, clock } = this;
		await workflow.timer?.closeFunction?.();
		const count = ++workflow.timers;
		const registerCron = ({ expression }, tick) => {
			const ring = () => {
				if (workflow.timers !== count || this.process !== process) return;
				tick();
				clock.after(MINUTE, ring);
			};
			clock.after(MINUTE - ((clock.now() - 1000 * parseInt(expression)) % MINUTE), ring);
		};
		const context = this.#context(workflow, 'trigger', {
			getActivationMode: () => activation,
			helpers: { registerCron, createDeferredPromise: () => ({}) },
			emit: ([items], _, done) => {
				done.promise = this.faults.has('storageFull')
					? Promise.reject(new Error('database is busy'))
					: this.process === process
						? this.#execute(workflow, 'trigger', items)
						: NEVER;
			},
		});
		workflow.timer = await startTimedCheck(context, process);
	}

	async #execute(workflow, mode, input, isRelayed = false) {
		const checkProcessedAndRecord = async (keys, _, { maxEntries }) => {
			const processed = keys.filter((key) => workflow.keys.has(key));
			for (const key of keys) workflow.keys.add(key);
			for (const key of workflow.keys)
				if (workflow.keys.size > maxEntries) workflow.keys.delete(key);
				else break;
			return { processed };
		};
		const context = this.#context(workflow, mode, {
			getInputData: () => copy(input),
			getExecuteData: () => ({}),
			helpers: { checkProcessedAndRecord },
		});
		const when = { at: this.clock.now(), timer: workflow.timers };
		workflow.executions++;
		try {
			const output = await startExecution(context, this.process);
			workflow.items.push(
				...output.map(({ json }) => ({ ...json, tenant: context.credential.tenant, isRelayed })),
			);
		} catch (error) {
			if (!error.node) this.loggedErrors.push(error.stack);
			workflow.reports.push({ message: error.message, ...when });
		}
		context.storeStaticData();
	}

	/** Gives the refusal, if there is one. The timer starts first, and a refusal leaves it running. */
	async publish(workflow, activation = 'activate') {
		await this.#startTimer(workflow, activation);
		workflow.hasRoute = true;
		try {
			if (!(await this.#hook(workflow, activation, resumeIfPublished)))
				await this.#hook(workflow, activation, startListening);
			workflow.isPublished = true;
			return undefined;
		} catch (error) {
			workflow.hasRoute = false;
			await this.#hook(workflow, 'update', stopListening);
			return error.message;
		}
	}

	/** The route goes first, and n8n gives up on a `delete` that throws. */
	async unpublish(workflow) {
		Object.assign(workflow, { hasRoute: false, isPublished: false, timers: workflow.timers + 1 });
		await workflow.timer?.closeFunction?.();
		await this.#hook(workflow, 'update', stopListening).catch(() => {});
	}

	async edit(workflow, changes) {
		if (workflow.isPublished) await this.unpublish(workflow);
		return await this.publish(Object.assign(workflow, changes), 'update');
	}

	async restart(downFor = 0) {
		this.process = undefined;
		await this.clock.sleep(downFor);
		this.#startProcess();
		await Promise.all(
			this.workflows.filter((one) => one.isPublished).map((one) => this.publish(one, 'init')),
		);
	}

	/** `senderLeaves` is a sender that does not wait for its answer. */
	async serve({ url, headers, body }, { senderLeaves } = {}) {
		const workflow = this.workflows.find(({ id }) => url.startsWith(`${ROOT}/webhook/${id}/`));
		if (!workflow?.hasRoute) return reply(404, 'The requested webhook is not registered.');
		let answer;
		const closings = [];
		const response = {
			once: (_, listener) => closings.push(listener),
			status: (status) => ({ type: () => ({ send: (text) => (answer = reply(status, text)) }) }),
		};
		const context = this.#context(workflow, 'webhook', {
			getRequestObject: () => ({ url: url.slice(ROOT.length), rawBody: body ?? Buffer.alloc(0) }),
			getResponseObject: () => response,
			getHeaderData: () => headers,
		});
		const { workflowData, webhookResponse } = await receiveDelivery(context, this.process);
		if (workflowData && this.faults.has('storageFull')) answer ??= reply(500, { code: 0 });
		else if (workflowData)
			await this.#execute(workflow, 'webhook', workflowData[0], !url.includes('?'));
		answer ??= reply(200, workflowData ? RECEIPT : webhookResponse);
		const end = () => Object.assign(response, { writableEnded: true, statusCode: answer.status });
		if (senderLeaves) this.clock.after(500, end);
		else end();
		for (const listener of closings) listener();
		return answer;
	}
}

module.exports = { MINUTE, N8nStandIn, ROOT };
