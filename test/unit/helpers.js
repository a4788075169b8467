const fc = require('fast-check');

fc.configureGlobal({ seed: 20261220, numRuns: 300 });

/** Time that passes only when everything is waiting, so that minutes take no time. */
class VirtualClock {
	time = Date.UTC(2026, 11, 20);
	#sleepers = [];

	now = () => this.time;

	sleep = (milliseconds, signal) =>
		new Promise((resolve, reject) => {
			const abort = () => reject(new Error('aborted'));
			signal?.addEventListener('abort', abort, { once: true });
			const wake = () => resolve(signal?.removeEventListener('abort', abort));
			this.#sleepers.push({ at: this.time + milliseconds, wake });
		});

	async run(work) {
		let isDone = false;
		work.then(
			() => (isDone = true),
			() => (isDone = true),
		);
		for (;;) {
			await new Promise(setImmediate);
			if (isDone) return await work;
			const next = this.#sleepers.sort((one, other) => one.at - other.at).shift();
			if (!next) throw new Error('Everything waits, and nothing sleeps.');
			this.time = Math.max(this.time, next.at);
			next.wake();
		}
	}
}

const source = (file) => require(`../../nodes/MicrosoftPartnerCenter/${file}`);

function reply(status, body = '', headers = {}, statusText = '') {
	const bytes = Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
	return { status, statusText, headers, bytes };
}

/** A client whose transport is `answer`, or a list of replies of which the last one repeats. */
function clientWith(answer, { clock = new VirtualClock() } = {}) {
	const sent = [];
	const transport = async (request) => {
		sent.push({ ...request, at: clock.now() });
		return Array.isArray(answer)
			? answer[Math.min(sent.length, answer.length) - 1]
			: await answer(request);
	};
	const endpoint = {
		service: source('api/clouds').PARTNER_CENTER,
		cloud: 'global',
		baseUrl: 'https://api.example',
	};
	const pacer = new (source('api/pacer').Pacer)(clock);
	const retryPolicy = source('api/retries').BACKGROUND_RETRIES;
	const client = new (source('api/client').ApiClient)({
		endpoint,
		tenant: { name: 'tenant' },
		appOnly: false,
		transport,
		pacer,
		retryPolicy,
		clock,
	});
	return { client, clock, sent };
}

module.exports = { VirtualClock, clientWith, fc, reply, source };
