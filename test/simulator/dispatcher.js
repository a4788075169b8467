const { createHash } = require('node:crypto');
const { setMaxListeners } = require('node:events');
const { setTimeout: delay } = require('node:timers/promises');
const { createEvent } = require('./events');

const ATTEMPTS = 10;

const eventIdOf = (body) => createHash('sha256').update(body).digest('hex');

async function post(url, body, headers) {
	if (new URL(url).hostname !== '127.0.0.1')
		return { status: 0, text: 'The simulator sends to loopback only.' };
	try {
		const reply = await fetch(url, {
			method: 'POST',
			body,
			headers,
			redirect: 'manual',
			signal: AbortSignal.timeout(30_000),
		});
		return { status: reply.status, text: await reply.text() };
	} catch (error) {
		return { status: 0, text: error.message };
	}
}

/**
 * Delivers events to the registered URL: ten attempts, then the event is parked for good.
 * Microsoft documents neither the pauses nor whether a retry reads the URL and the signer anew.
 * Here it does.
 */
class Dispatcher {
	pauseAfter = (attempt) => Math.min(250 * 2 ** attempt, 4000);
	#stopped = new AbortController();

	constructor(world) {
		this.world = world;
		setMaxListeners(0, this.#stopped.signal);
	}

	stop() {
		this.#stopped.abort();
	}

	/** Resolves once the event is accepted or parked. An unregistered event is never sent. */
	emit(eventName, details = {}, attempts = []) {
		return this.deliver(createEvent(this.world.data, eventName, details), attempts);
	}

	/** The same for an event that has happened already, as a webhook can come 48 hours late. */
	async deliver(body, attempts = []) {
		const { pki, registration } = this.world;
		const { EventName: eventName } = JSON.parse(body);
		const outcome = { eventName, eventId: eventIdOf(body), body, attempts, delivered: false };
		if (!registration?.webhookEvents.includes(eventName)) return outcome;

		while (this.world.registration && !this.#stopped.signal.aborted) {
			const { webhookUrl, signatureTokenToMsSignatureHeader: inOwnHeader } =
				this.world.registration;
			const attempt = await post(
				this.world.toLoopback(webhookUrl),
				body,
				pki.sign(body, { inOwnHeader }),
			);
			attempts.push(attempt);
			outcome.delivered = attempt.status >= 200 && attempt.status < 300;
			if (outcome.delivered || attempts.length === ATTEMPTS) break;
			await delay(await this.pauseAfter(attempts.length - 1), undefined, {
				signal: this.#stopped.signal,
			}).catch(() => {});
		}
		return outcome;
	}
}

module.exports = { Dispatcher, eventIdOf, post };
