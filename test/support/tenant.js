const { startSimulator } = require('../simulator');
const { post } = require('../simulator/dispatcher');
const { action, chain, manual, trigger, urlOf } = require('./workflows');

/** A simulated tenant that is connected to an n8n, with the steps that tests take again and again. */
class Tenant {
	#published = [];

	static async connect(n8n, options) {
		const simulator = options?.simulator ?? (await startSimulator(options));
		return Object.assign(new Tenant(), {
			n8n,
			simulator,
			credentials: await n8n.connect(simulator),
		});
	}

	/** Runs one action node. The result is its execution, with `output` for its rows. */
	async run(
		name,
		parameters,
		{ credentials = this.credentials, onError, typeVersion = 1, ...workflow } = {},
	) {
		const execution = await this.n8n.run(
			manual([action(name, parameters, { credentials, onError, typeVersion })], workflow),
		);
		return { ...execution, output: execution.rows('Action') };
	}

	async rows(...args) {
		const { error, output } = await this.run(...args);
		if (error) throw new Error(`${error.message}: ${error.description}`);
		return output;
	}

	/** The message and description of a run that must fail. */
	async failure(...args) {
		const { error } = await this.run(...args);
		if (!error) throw new Error('The run was expected to fail.');
		return `${error.message} | ${error.description}`;
	}

	draft(events, options) {
		return this.n8n.create(
			chain([trigger(this.simulator, events, { credentials: this.credentials, ...options })]),
		);
	}

	async publish(events, options) {
		const workflow = await this.draft(events, options);
		this.#published.push(workflow);
		return await this.n8n.publish(workflow);
	}

	/** Sends one signed delivery straight to a trigger, or to a URL. */
	deliver(target, body, headers = this.simulator.pki.sign(body)) {
		return post(typeof target === 'string' ? target : urlOf(this.n8n, target), body, headers);
	}

	async registration() {
		return (await this.rows('registration.get'))[0];
	}

	/** Leaves the tenant as it was before anything was published. */
	async clear() {
		this.simulator.reset();
		this.simulator.registration = undefined;
		await Promise.all(this.#published.splice(0).map((workflow) => this.n8n.unpublish(workflow)));
		this.simulator.reset();
	}
}

module.exports = { Tenant };
