const fs = require('node:fs');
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

function tryToLock(lock) {
	try {
		fs.mkdirSync(lock);
		return true;
	} catch (error) {
		if (error.code !== 'EEXIST') throw error;
	}
}

/** Runs `work` while no other process runs any under the same `lock`, which is a path. */
async function inTurn(lock, work) {
	await until(`a turn at ${lock}`, () => tryToLock(lock));
	try {
		return await work();
	} finally {
		fs.rmdirSync(lock);
	}
}

module.exports = { delay, inParallel, inTurn, until };
