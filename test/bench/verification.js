const assert = require('node:assert');
const crypto = require('node:crypto');
const { Pki } = require('../simulator/pki');
const { sized, table, target } = require('./harness');

const HOST = 'https://certificates.example';
const ROUNDS = 10;
const CALLS = sized(5000, 5);

module.exports = async () => {
	const {
		verifyDelivery,
	} = require('../../dist/nodes/MicrosoftPartnerCenter/trigger/signature/verify');
	const { memory } =
		require('../../dist/nodes/MicrosoftPartnerCenter/trigger/thisProcess').THIS_PROCESS;
	const pki = new Pki(HOST);
	const body = Buffer.from(
		JSON.stringify({ EventName: 'test-created', ResourceUri: 'x'.repeat(400) }),
	);
	const headers = pki.sign(body);
	const options = { certificateUrlPrefixes: HOST, trustedRoots: pki.root.pem };
	const fetcher = async (url) => ({ status: 200, bytes: pki.files.get(url.slice(HOST.length)) });
	const key = crypto.createPublicKey(pki.signer.key.publicPem);
	const signature = Buffer.from(headers.authorization.split(' ')[1], 'base64');

	const contenders = [
		{
			name: 'warm verification',
			total: 0,
			async run() {
				for (let call = 0; call < CALLS; call++)
					assert(
						(await verifyDelivery({ body, headers }, memory.signerStore(options), fetcher)).ok,
					);
			},
		},
		{
			name: 'crypto.verify',
			total: 0,
			run() {
				for (let call = 0; call < CALLS; call++)
					assert(crypto.verify('sha256', body, key, signature));
			},
		},
	];
	for (let round = -1; round < ROUNDS; round++) {
		for (const contender of contenders) {
			const started = performance.now();
			await contender.run();
			if (round >= 0) contender.total += performance.now() - started;
		}
	}
	table(
		`One delivery, on Node ${process.version}`,
		contenders.map(({ name, total }) => ({
			name,
			microseconds: (1000 * total) / (ROUNDS * CALLS),
		})),
	);
	target('warm verification over crypto.verify', contenders[0].total / contenders[1].total, {
		atMost: 2,
	});
};
