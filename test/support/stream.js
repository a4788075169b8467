const { verify, X509Certificate } = require('node:crypto');
const { eventIdOf } = require('../simulator/dispatcher');
const { Host } = require('../simulator/server');
const { delay } = require('./wait');

/** Another system that holds the registration, and checks signatures for itself. */
async function startOtherSystem(simulator, webhookEvents) {
	const received = [];
	const host = await new Host(({ line, body, headers }) => {
		const signature = Buffer.from(headers.authorization?.split(' ')[1] ?? '', 'base64');
		const isGenuine = verify(
			'sha256',
			body,
			new X509Certificate(simulator.pki.signer.pem).publicKey,
			signature,
		);
		if (!isGenuine || line !== 'POST /hook?code=hush' || !headers['x-ms-certificate-url'])
			return { status: 401 };
		received.push(eventIdOf(body));
		return { status: 202 };
	}).start();
	const registration = {
		webhookUrl: `${host.url}/hook?code=hush`,
		webhookEvents,
		signatureTokenToMsSignatureHeader: false,
		properties: { owner: 'tool' },
	};
	simulator.registration = registration;
	return Object.assign(host, { received, registration });
}

/** Emits the events in turn for as long as `work` runs, and gives how each one ended. */
async function whileStreaming(simulator, names, work) {
	const deliveries = [];
	let isWorking = true;
	const streaming = (async () => {
		while (isWorking || deliveries.length < 3 * names.length) {
			deliveries.push(simulator.emit(names[deliveries.length % names.length]));
			await delay(500);
		}
	})();
	await work().finally(() => (isWorking = false));
	await streaming;
	return await Promise.all(deliveries);
}

const sortedIds = (events, names) =>
	events
		.filter(({ eventName }) => !names || names.includes(eventName))
		.map(({ eventId }) => eventId)
		.sort();

module.exports = { sortedIds, startOtherSystem, whileStreaming };
