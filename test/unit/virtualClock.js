/** Time that passes only when everything is waiting, so that weeks take no time. */
class VirtualClock {
	time = Date.UTC(2026, 11, 20);
	/** The next one last. */
	#alarms = [];

	now = () => this.time;

	after(milliseconds, ring) {
		const at = this.time + milliseconds;
		this.#alarms.splice(this.#alarms.findLastIndex((one) => one.at > at) + 1, 0, { at, ring });
	}

	sleep = (milliseconds, signal) =>
		new Promise((resolve, reject) => {
			const abort = () => reject(new Error('aborted'));
			signal?.addEventListener('abort', abort, { once: true });
			this.after(milliseconds, () => resolve(signal?.removeEventListener('abort', abort)));
		});

	deadline = (milliseconds) => {
		const controller = new AbortController();
		this.after(milliseconds, () => controller.abort({ name: 'TimeoutError' }));
		return controller.signal;
	};

	async run(work) {
		let isDone = false;
		const end = () => (isDone = true);
		work.then(end, end);
		for (;;) {
			await new Promise(setImmediate);
			if (isDone) return await work;
			const next = this.#alarms.pop();
			if (!next) throw new Error('Everything waits, and nothing sleeps.');
			this.time = Math.max(this.time, next.at);
			next.ring();
		}
	}
}

module.exports = { VirtualClock };
