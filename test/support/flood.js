const { inParallel } = require('./wait');

let invented = 0;

/** Sends forged deliveries that each name another certificate, with a genuine one after every 50. */
async function flood(tenant, workflow, count) {
	const { simulator } = tenant;
	const body = simulator.createEvent('test-created');
	const headers = simulator.pki.sign(body);
	const outcome = { forgedAccepted: 0, genuineSent: 0, genuineRefused: 0 };
	await inParallel(Array.from({ length: count }), 8, async (_, index) => {
		const url = `${simulator.certificates.url}/cert/invented-${++invented}.cer`;
		const { status } = await tenant.deliver(workflow, body, {
			...headers,
			'x-ms-certificate-url': url,
		});
		if (status !== 401 && status !== 503) outcome.forgedAccepted++;
		if (index % 50 !== 49) return;
		outcome.genuineSent++;
		if ((await tenant.deliver(workflow, simulator.createEvent('test-created'))).status !== 200)
			outcome.genuineRefused++;
	});
	return { ...outcome, downloads: simulator.certificates.seen(/invented/).length };
}

module.exports = { flood };
