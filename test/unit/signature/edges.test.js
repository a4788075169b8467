const { X509Certificate } = require('node:crypto');

const { DAY, Pki, SIGNER_PATH, issue, keyNamed } = require('../../simulator/pki');
const { source } = require('../helpers');

const { certificatesInText, isValidAt, issuerUrls, parseCertificate, wasIssuedBy } = source(
	'trigger/signature/certificates',
);
const { buildChain } = source('trigger/signature/chain');
const { downloadCertificate } = source('trigger/signature/download');
const { readSignatureHeaders, signatureHeaders } = source('trigger/signature/headers');
const { checkIdentity } = source('trigger/signature/identity');
const { SignerStore } = source('trigger/signature/signerStore');
const { DOCUMENTED_SIGNER_URL, allowedUrl, isExpectedSignerUrl, parseTrust } =
	source('trigger/signature/trust');
const { verifyDelivery } = source('trigger/signature/verify');

const HOST = 'https://certificates.example';
const pki = new Pki(HOST);
const read = ({ pem }) => new X509Certificate(pem);
const trustOf = (trustedRoots = pki.root.pem) =>
	parseTrust({ certificateUrlPrefixes: `${HOST}/cert\n${HOST}/pki`, trustedRoots }).value;
const serve = (url) =>
	url.includes('down')
		? { status: 503 }
		: pki.files.has(url.slice(HOST.length))
			? { status: 200, bytes: pki.files.get(url.slice(HOST.length)) }
			: { status: 404 };
const HEADERS = {
	authorization: 'Signature  QQ==',
	'x-ms-signature-algorithm': ' rsa-sha384 ',
	'x-ms-certificate-url': 'u'.repeat(2048),
	cookie: 'secret',
};

test('the headers give a claim, and only they are passed on', () => {
	const { value } = readSignatureHeaders(HEADERS);
	expect(value).toMatchObject({
		hash: 'sha384',
		signature: Buffer.from('A'),
		carrier: 'authorization',
	});
	expect(signatureHeaders(HEADERS, value)).toEqual({
		...HEADERS,
		'x-ms-signature-algorithm': 'rsa-sha384',
		cookie: undefined,
	});
	expect(
		readSignatureHeaders({ ...HEADERS, 'x-ms-signature-algorithm': 'RSA-SHA512' }).value.hash,
	).toBe('sha512');
});

test.each([
	[{ 'x-ms-signature-algorithm': 'x-rsa-sha256' }, /algorithm/],
	[{ 'x-ms-signature-algorithm': 'rsa-sha256-x' }, /algorithm/],
	[{ 'x-ms-certificate-url': 'u'.repeat(2049) }, /too long/],
	[{ authorization: 'Basic QQ==' }, /base64/],
	[{ authorization: 'QQ==?' }, /base64/],
	[{ authorization: ['QQ=='] }, /missing/],
])('the headers %# are refused', (changes, reason) => {
	expect(readSignatureHeaders({ ...HEADERS, ...changes }).reason).toMatch(reason);
});

test('a body of exactly 256 kB gets as far as its signature', async () => {
	expect((await verifyDelivery({ body: Buffer.alloc(256 * 1024), headers: {} })).reason).toMatch(
		/signature is missing/,
	);
});

test.each([
	[{ reason: 'it timed out' }, 503, 'cannot be fetched for now: it timed out'],
	[{ status: 429 }, 503, 'cannot be fetched for now: HTTP 429'],
	[{ status: 302 }, 401, 'is not at its URL: HTTP 302'],
	[{ status: 200, bytes: Buffer.from([0x30, 1]) }, 401, 'cannot be read'],
])('the download %j is refused with %d', async (answer, status, words) => {
	const fetcher = jest.fn(() => answer);
	expect(await downloadCertificate('url', 'issuing', fetcher)).toEqual({
		ok: false,
		status,
		reason: `The issuing certificate ${words}`,
	});
	expect(fetcher.mock.calls).toEqual([['url', { timeout: 5000, maxBytes: 65_536 }]]);
});

test('a certificate is valid from its first to its last second, and several are read from one text', () => {
	const signer = read(pki.signer);
	const [from, to] = [signer.validFrom, signer.validTo].map(Date.parse);
	expect([from - 1, from, to, to + 1].map((time) => isValidAt(signer, time))).toEqual([
		false,
		true,
		true,
		false,
	]);
	expect(
		certificatesInText(`${pki.root.pem}text${pki.signer.pem.replace(/\r?\n/g, '\\r\\n')}`).map(
			({ raw }) => raw,
		),
	).toEqual([pki.root.der, pki.signer.der]);
	expect([
		parseCertificate(Buffer.from(`"${pki.signer.der.toString('base64').replace(/.{60}/g, '$&-')}"`))
			.raw,
		issuerUrls(read(pki.root)),
	]).toEqual([pki.signer.der, []]);
	expect(
		issuerUrls({
			infoAccess: 'OCSP - URI:http://a\nx CA Issuers - URI:http://b\nCA Issuers - URI:http://c',
		}),
	).toEqual(['http://c']);
});

const withIssuers = (...paths) =>
	pki.publishSigner(`/cert/${paths.length}.cer`, {
		issuerUrls: paths.map((path) => `${HOST}/pki/${path}`),
	});
const GOOD = 'Simulated%20CA%2002.crt';
const deep = () =>
	[3, 4].reduce(
		(issuer, depth) => pki.publishCa(`/pki/deep-${depth}.crt`, { name: `/CN=CA ${depth}`, issuer }),
		pki.issuing,
	);
test.each([
	['the second address answers', () => withIssuers('none', GOOD), 4],
	[
		'only the third would',
		() => withIssuers('none', 'none', GOOD),
		/^401 The issuing certificate is not at its URL/,
	],
	['its first address has the issuer', () => withIssuers(GOOD, 'none'), 4],
	['one address is down', () => withIssuers('down', 'none'), /^503/],
	['it has four issuers', () => pki.publishSigner('/cert/deep.cer', { issuer: deep() }), 6],
	[
		"its issuer's key signed it under another name",
		() => pki.publishSigner('/cert/name.cer', { issuer: { ...pki.issuing, name: '/CN=Other' } }),
		/not signed by its issuer/,
	],
])('a chain is built or refused when %s', async (_, signer, expected) => {
	const chain = await buildChain(read(signer()), {
		trust: trustOf(),
		fetcher: serve,
		now: Date.now(),
	});
	expect(chain.ok ? chain.value.length : `${chain.status} ${chain.reason}`).toEqual(
		expected instanceof RegExp ? expect.stringMatching(expected) : expected,
	);
});

test('an issuer whose key cannot be read has signed nothing', () => {
	const [signer, issuer] = [read(pki.signer), read(pki.issuing)];
	expect(wasIssuedBy(signer, issuer)).toBe(true);
	Object.defineProperty(issuer, 'publicKey', { value: 'no key' });
	expect(wasIssuedBy(signer, issuer)).toBe(false);
});

test('a root that has expired vouches for nothing', async () => {
	const old = issue({
		name: pki.root.name,
		key: keyNamed('root'),
		isCa: true,
		from: Date.now() - 9 * DAY,
		until: Date.now() - DAY,
	});
	expect(
		(
			await buildChain(read(pki.signer), {
				trust: trustOf(old.pem),
				fetcher: serve,
				now: Date.now(),
			})
		).reason,
	).toMatch(/trusted root/);
});

test.each([
	['a.b.microsoft.com', undefined, true],
	['*.Microsoft.com', undefined, true],
	['x', 'DNS:a.example, DNS:b.microsoft.com', true],
	['microsoft.com', undefined, false],
	['evil.example/a.microsoft.com', undefined, false],
	[['a.microsoft.com'], 'URI:a.microsoft.com', false],
])("that the name %j with %s is Microsoft's is %s", (CN, subjectAltName, ok) => {
	const signer = {
		toLegacyObject: () => ({ subject: { CN } }),
		subjectAltName,
		publicKey: read(pki.signer).publicKey,
	};
	expect(checkIdentity([signer, read(pki.issuing)]).ok).toBe(ok);
});

test('a key that is unreadable or of another kind is refused, and so is an issuer without a name', () => {
	const named = { toLegacyObject: () => ({ subject: { CN: 'a.microsoft.com' } }) };
	const unreadable = Object.defineProperty({ ...named }, 'publicKey', {
		get: () => JSON.parse(''),
	});
	for (const signer of [
		unreadable,
		{
			...named,
			publicKey: { asymmetricKeyType: 'dsa', asymmetricKeyDetails: { modulusLength: 2048 } },
		},
		{ ...named, publicKey: { asymmetricKeyType: 'rsa' } },
	])
		expect(checkIdentity([signer, read(pki.issuing)]).reason).toMatch(/not RSA/);
	expect(checkIdentity([read(pki.signer), { toLegacyObject: () => ({}) }]).ok).toBe(false);
});

test("by default, Microsoft's and DigiCert's folders and roots are trusted", () => {
	const trust = parseTrust({ trustedRoots: ' ' }).value;
	const places = [
		'http://www.microsoft.com/pkiops/certs/a',
		'https://caissuers.microsoft.com/pkiops/certs/a',
		'http://cacerts.digicert.com/a',
	];
	expect(
		[...places, 'http://www.microsoft.com/a', 'http://other.example/a'].map((url) =>
			allowedUrl(url, trust.issuerPrefixes),
		),
	).toEqual([...places, undefined, undefined]);
	expect(trust.roots.map(({ subject }) => subject.split('CN=')[1])).toEqual([
		'DigiCert Global Root G2',
		'Microsoft RSA Root Certificate Authority 2017',
	]);
	const folder = 'https://3psostorageacct.blob.core.windows.net/cert/';
	expect(
		[DOCUMENTED_SIGNER_URL, `${folder}pcnotifications.microsoft.com.cer`, `${folder}other.cer`].map(
			(url) => isExpectedSignerUrl(url, trust),
		),
	).toEqual([true, true, false]);
	expect(DOCUMENTED_SIGNER_URL).toBe(`${folder}pcnotifications-dispatch.microsoft.com.cer`);
});

test('a prefix can be one file, and nothing steps out of a folder', () => {
	const trust = parseTrust({ certificateUrlPrefixes: `"${HOST}/one.cer?x";${HOST}/cert` }).value;
	expect([
		allowedUrl(`${HOST}/one.cer`, trust.signerPrefixes),
		isExpectedSignerUrl(`${HOST}/one.cer`, trust),
	]).toEqual([`${HOST}/one.cer`, true]);
	for (const url of [
		`${HOST}/certs/a`,
		`${HOST}/cert/a;b`,
		`${HOST}/cert/%252e`,
		`${HOST}/cert/a%5Cb`,
		'https://user@certificates.example/cert/a',
		'https://:word@certificates.example/cert/a',
		'no url',
	])
		expect(allowedUrl(url, trust.signerPrefixes)).toBeUndefined();
	expect(
		[
			{ certificateUrlPrefixes: 'words' },
			{ trustedRoots: `${pki.root.pem}${pki.signer.pem}` },
			{ trustedRoots: 'words' },
		].map((options) => parseTrust(options).problem.cure),
	).toEqual(
		[/one https URL a line/, /Paste each root/, /Paste each root/].map((words) =>
			expect.stringMatching(words),
		),
	);
});

test('unknown URLs share ten downloads a minute, and one that has been verified needs none of them', async () => {
	let now = Date.now();
	const store = new SignerStore(trustOf(), () => now);
	const known = pki.publishSigner('/cert/known.cer', {}).url;
	const statuses = async (count, name) =>
		(
			await Promise.all(
				Array.from({ length: count }, (_, index) =>
					store.lookUp(`${HOST}/cert/${name}${index}`, serve),
				),
			)
		).map(({ status, reason }) => (status === 503 ? reason : status));
	await store.lookUp(known, serve);
	expect(await statuses(10, 'a')).toEqual([
		...Array(9).fill(401),
		expect.stringContaining('Too many unknown'),
	]);
	now += 59_999;
	expect([
		await statuses(1, 'b'),
		(await store.lookUp(known, serve)).ok,
		(await store.lookUp(`${HOST}/cert/none`, serve)).status,
	]).toEqual([[expect.any(String)], true, 503]);
	now += 1;
	expect(await statuses(10, 'c')).toEqual(Array(10).fill(401));
});

test('a failure is remembered for five seconds, and of earlier signers only the last', async () => {
	let now = Date.now();
	const [store, url, fetcher] = [
		new SignerStore(trustOf(), () => now),
		HOST + SIGNER_PATH,
		jest.fn(serve),
	];
	for (const pause of [0, 4999, 1])
		await store.lookUp(((now += pause), `${HOST}/cert/none`), fetcher);
	expect(fetcher).toHaveBeenCalledTimes(2);
	const counts = [];
	for (const name of ['signer', 'signer', 'other', 'issuing']) {
		pki.publishSigner(SIGNER_PATH, { key: keyNamed(name) });
		await store.lookUp(((now += 5000), url), serve);
		counts.push(store.cached(url).length);
	}
	expect(counts).toEqual([1, 1, 2, 2]);
});
