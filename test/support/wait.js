const { setTimeout: delay } = require('node:timers/promises');

/** Resolves with the first truthy value that `check` gives. */
async function until(what, check, { timeout = 60_000, interval = 100 } = {}) {
	const started = Date.now();
	for (;;) {
		const value = await check();
		if (value) return value;
		if (Date.now() - started > timeout) throw new Error(`Gave up waiting for ${what}.`);
		// A long wait asks less often, so that asking does not slow what it waits for.
		await delay(Math.max(interval, Math.min(500, (Date.now() - started) / 10)));
	}
}

/** Runs `work` on every input, `width` at a time, and keeps the order. */
async function inParallel(inputs, width, work) {
	const results = [];
	const entries = inputs.entries();
	const worker = async () => {
		for (const [index, input] of entries) results[index] = await work(input, index);
	};
	await Promise.all(Array.from({ length: width }, worker));
	return results;
}

module.exports = { delay, inParallel, until };
