const { DAY, Pki, SIGNER_PATH } = require('../simulator/pki');
const { FORGERIES, forge } = require('../support/forgeries');
const { fc, source } = require('./helpers');

const { readSignatureHeaders } = source('trigger/signature/headers');
const { SignerStore } = source('trigger/signature/signerStore');
const { allowedUrl, parseTrust } = source('trigger/signature/trust');
const { verifyDelivery } = source('trigger/signature/verify');

const HOST = 'https://certificates.example';
const BODY = '{"EventName":"test-created"}';
let pki, now, fetched, isDown, store;

async function fetcher(url, { maxBytes }) {
	fetched.push(url);
	const bytes = pki.files.get(url.slice(HOST.length));
	if (isDown || !bytes) return { status: isDown ? 503 : 404 };
	return { status: 200, bytes: bytes.length > maxBytes ? undefined : bytes };
}

const verify = (headers = pki.sign(BODY), body = BODY) =>
	verifyDelivery({ body: Buffer.from(body), headers }, store, fetcher);
const signerDownloads = () => fetched.filter((url) => url === HOST + SIGNER_PATH).length;

// Issuing certificates is slow, so each test starts from a copy of one set.
const ORIGINAL = new Pki(HOST);
const [FILES, SIGNER] = [new Map(ORIGINAL.files), ORIGINAL.signer];

beforeEach(() => {
	[pki, now, fetched, isDown] = [
		Object.assign(ORIGINAL, { files: new Map(FILES), signer: SIGNER }),
		Date.now(),
		[],
		false,
	];
	const trust = parseTrust({
		certificateUrlPrefixes: `${HOST}/cert\r\n ${HOST}/pki/ `,
		trustedRoots: pki.root.pem,
	});
	store = new SignerStore(trust.value, () => now);
});

test.each(FORGERIES)('a delivery is refused when %s', async (_, status, reason, how) => {
	const { body, headers } = forge(pki, BODY, how);
	expect(await verify(headers, body)).toEqual({
		ok: false,
		status,
		reason: expect.stringMatching(reason),
	});
	expect(fetched.filter((url) => !/^\/(cert|pki)\//.test(url.slice(HOST.length)))).toEqual([]);
});

test.each([
	[
		'in x-ms-signature, beside a proxy login',
		() => ({ ...pki.sign(BODY, { inOwnHeader: true }), authorization: 'Basic eA==' }),
	],
	[
		'without its prefix',
		() => ({ ...pki.sign(BODY), authorization: pki.sign(BODY).authorization.split(' ')[1] }),
	],
	[
		'with SHA-512 in capitals',
		() => ({ ...pki.sign(BODY, { hash: 'SHA512' }), 'x-ms-signature-algorithm': 'RSA-SHA512' }),
	],
	[
		'by a signer named only in its alternative names',
		() =>
			pki.sign(BODY, {
				signer: pki.publishSigner('/cert/san.cer', {
					name: '/CN=Dispatch',
					dnsNames: ['a.microsoft.com'],
				}),
			}),
	],
])('a signature %s is accepted', async (_, headers) => {
	expect((await verify(headers())).ok).toBe(true);
});

test.each([
	['PEM', ({ pem }) => `\ufeff${pem}`],
	['bare base64', ({ der }) => der.toString('base64')],
])('a certificate served as %s is read', async (_, encode) => {
	pki.files.set(SIGNER_PATH, Buffer.from(encode(pki.signer)));
	expect((await verify()).ok).toBe(true);
});

describe('the cache', () => {
	test('many deliveries at once cause one download, good for an hour', async () => {
		const headers = pki.sign(BODY);
		const results = await Promise.all(Array.from({ length: 50 }, () => verify(headers)));
		now += 3_599_000;
		results.push(await verify(headers));
		expect([results.every(({ ok }) => ok), signerDownloads()]).toEqual([true, 1]);
		now += 1000;
		await verify(headers);
		expect(signerDownloads()).toBe(2);
	});

	test('a signer is not trusted past its own expiry', async () => {
		const signer = pki.publishSigner('/cert/ending.cer', { from: now - DAY, until: now + 60_000 });
		expect((await verify(pki.sign(BODY, { signer }))).ok).toBe(true);
		now += 61_000;
		expect((await verify(pki.sign(BODY, { signer }))).reason).toMatch(/expired/);
	});

	test('a renewal is picked up at once, and deliveries under way still pass', async () => {
		const underWay = pki.sign(BODY);
		await verify(underWay);
		pki.renew();
		expect([(await verify()).ok, (await verify(underWay)).ok]).toEqual([true, true]);
	});

	test('failed signatures look for a renewal once in five seconds', async () => {
		const headers = pki.sign(BODY);
		await verify(headers);
		for (let second = 0; second < 10; second++, now += 1000) await verify(headers, 'forged');
		expect(signerDownloads()).toBe(1 + 2);
	});

	test('an outage answers 503, and does not unseat a cached signer', async () => {
		isDown = true;
		expect((await verify()).status).toBe(503);
		[isDown, now] = [false, now + 5000];
		await verify();
		isDown = true;
		expect([(await verify(undefined, 'forged')).status, (await verify()).ok]).toEqual([503, true]);
	});

	test('10,000 invented URLs cause ten downloads, and a genuine signer gets through even when new', async () => {
		const headers = pki.sign(BODY);
		for (let count = 0; count < 10_000; count++)
			await verify({ ...headers, 'x-ms-certificate-url': `${HOST}/cert/${count}.cer` });
		expect(fetched).toHaveLength(10);
		expect((await verify(headers)).ok).toBe(true);
	});
});

describe('trust settings', () => {
	test.each([
		'https://3psostorageacct.blob.core.windows.net.example/cert/a.cer',
		'https://3psostorageacct.blob.core.windows.net@example.com/cert/a.cer',
		'https://other.blob.core.windows.net/cert/a.cer',
		'http://3psostorageacct.blob.core.windows.net/cert/a.cer',
		'https://3psostorageacct.blob.core.windows.net:8443/cert/a.cer',
		'https://3psostorageacct.blob.core.windows.net/certs/a.cer',
		'http://www.microsoft.com/pkiops/certs/a.crt',
	])('by default no signer comes from %s', (url) => {
		expect(allowedUrl(url, parseTrust({}).value.signerPrefixes)).toBeUndefined();
	});

	test("Microsoft's documented URL is allowed, normalised and without its query", () => {
		const url = allowedUrl(
			'HTTPS://3PSOstorageacct.blob.core.windows.net:443/x/../cert/a.cer?n=1',
			parseTrust({}).value.signerPrefixes,
		);
		expect(url).toBe('https://3psostorageacct.blob.core.windows.net/cert/a.cer');
	});

	test.each([' ', '\\n', ''])('a root whose line breaks became %j is read', (lineBreak) => {
		const { roots } = parseTrust({ trustedRoots: pki.root.pem.replace(/\r?\n/g, lineBreak) }).value;
		expect(roots.at(-1).raw).toEqual(pki.root.der);
	});

	test('bad settings are named', () => {
		expect(parseTrust({ certificateUrlPrefixes: 'http://example.com/' }).problem.message).toMatch(
			/Prefixes.*not an https URL/,
		);
		expect(parseTrust({ trustedRoots: pki.signer.pem }).problem.message).toMatch(
			/not a CA certificate/,
		);
	});
});

test('no headers crash the parser, or pass verification', async () => {
	const genuine = pki.sign('another body');
	const value = (name) =>
		fc.oneof(
			fc.constant(genuine[name]),
			fc.constant(genuine[name]),
			fc.string({ unit: 'binary' }),
			fc.base64String(),
			fc.array(fc.string()),
		);
	const names = [
		'authorization',
		'x-ms-signature',
		'x-ms-signature-algorithm',
		'x-ms-certificate-url',
	];
	const headers = fc.record(Object.fromEntries(names.map((name) => [name, value(name)])));
	let wellFormed = 0;
	const property = fc.asyncProperty(headers, fc.uint8Array(), async (one, body) => {
		if (readSignatureHeaders(one).ok) wellFormed++;
		expect([400, 401]).toContain((await verify(one, body)).status);
	});
	await fc.assert(property, { numRuns: 1000 });
	expect(wellFormed).toBeGreaterThan(50);
});
