const { DAY, issue, keyNamed } = require('../simulator/pki');

const NAME = '/C=US/O=Microsoft Corporation/CN=';

function signedBy(pki, label, signerChanges, caChanges) {
	const issuer = caChanges ? pki.publishCa(`/pki/${label}.crt`, caChanges) : pki.issuing;
	return { signer: pki.publishSigner(`/cert/${label}.cer`, { issuer, ...signerChanges }) };
}

function loop(pki) {
	const second = {
		name: `${NAME}Second`,
		key: keyNamed('other'),
		url: `${pki.baseUrl}/pki/second.crt`,
	};
	const first = pki.publishCa('/pki/first.crt', { issuer: second });
	pki.publishCa('/pki/second.crt', { name: second.name, key: second.key, issuer: first });
	return { signer: pki.publishSigner('/cert/loop.cer', { issuer: first }) };
}

function tooLong(pki) {
	let issuer = pki.issuing;
	for (const depth of [3, 4, 5])
		issuer = pki.publishCa(`/pki/deep-${depth}.crt`, { name: `${NAME}CA ${depth}`, issuer });
	return { signer: pki.publishSigner('/cert/deep.cer', { issuer }) };
}

const atUrl = (pki, path) => ({ headers: { 'x-ms-certificate-url': pki.baseUrl + path } });

function servedAs(pki, path, bytes) {
	pki.files.set(path, bytes);
	return atUrl(pki, path);
}

const stranger = () =>
	issue({ name: '/O=Elsewhere/CN=Other Root', key: keyNamed('other'), isCa: true });

/** Deliveries that are genuine but for one thing: [what, status, reason, how]. */
const FORGERIES = [
	['the body is too large', 413, /over 256 kB/, () => ({ padding: 256 * 1024 })],
	[
		'the signature is missing',
		401,
		/signature is missing/,
		() => ({ headers: { authorization: '' } }),
	],
	[
		'the signature is not base64',
		401,
		/not in base64/,
		() => ({ headers: { authorization: 'Signature ???' } }),
	],
	['the algorithm is SHA-1', 400, /algorithm/, () => ({ hash: 'SHA1' })],
	[
		'the certificate URL is missing',
		400,
		/URL is missing/,
		() => ({ headers: { 'x-ms-certificate-url': '' } }),
	],
	[
		'the certificate is outside the prefixes',
		401,
		/allowed prefix/,
		(pki) => servedAs(pki, '/outside/signer.cer', pki.signer.der),
	],
	[
		'the certificate URL climbs out of its prefix',
		401,
		/allowed prefix/,
		(pki) => atUrl(pki, '/cert/%2e%2e/outside/signer.cer'),
	],
	[
		'the certificate URL hides a slash',
		401,
		/allowed prefix/,
		(pki) => atUrl(pki, '/cert/..%2Foutside/signer.cer'),
	],
	['the certificate does not exist', 401, /not at its URL/, (pki) => atUrl(pki, '/cert/none.cer')],
	[
		'the certificate is huge',
		401,
		/over 64 kB/,
		(pki) => servedAs(pki, '/cert/huge.cer', Buffer.from(pki.signer.pem + '\n'.repeat(5e6))),
	],
	[
		'the certificate is no certificate',
		401,
		/cannot be read/,
		(pki) => servedAs(pki, '/cert/text.cer', Buffer.from('hello')),
	],
	[
		'the signer has expired',
		401,
		/signing certificate has expired/,
		(pki) => signedBy(pki, 'expired', { from: Date.now() - 9 * DAY, until: Date.now() - DAY }),
	],
	[
		'the signer is not valid yet',
		401,
		/not valid yet/,
		(pki) => signedBy(pki, 'early', { from: Date.now() + DAY }),
	],
	[
		'an issuer has expired',
		401,
		/issuing certificate has expired/,
		(pki) => signedBy(pki, 'old-ca', {}, { from: Date.now() - 9 * DAY, until: Date.now() - DAY }),
	],
	[
		'an issuer is not a CA',
		401,
		/not a certificate authority/,
		(pki) => signedBy(pki, 'no-ca', {}, { isCa: false }),
	],
	[
		'the issuer did not sign the signer',
		401,
		/not signed by its issuer/,
		(pki) => signedBy(pki, 'unsigned', { issuer: { ...pki.issuing, key: keyNamed('other') } }),
	],
	[
		'the issuer is outside the prefixes',
		401,
		/trusted root/,
		(pki) => signedBy(pki, 'far', { issuer: pki.publishCa('/outside/ca.crt', {}) }),
	],
	[
		'the root is not trusted',
		401,
		/trusted root/,
		(pki) => signedBy(pki, 'stranger', {}, { issuer: stranger() }),
	],
	['the chain loops', 401, /chain loops/, loop],
	['the chain is too long', 401, /too long/, tooLong],
	[
		"the issuer's organisation only looks like Microsoft",
		401,
		/not issued by Microsoft/,
		(pki) =>
			signedBy(
				pki,
				'look-alike',
				{},
				{ name: '/O=Microsoft Corporation Ltd/CN=O=Microsoft Corporation' },
			),
	],
	[
		"the signer's name is under azure.com",
		401,
		/not under microsoft\.com/,
		(pki) =>
			signedBy(pki, 'azure', {
				name: `${NAME}metadata.azure.com`,
				dnsNames: ['a.notmicrosoft.com', 'a.microsoft.com.example'],
			}),
	],
	[
		'the key has 1024 bits',
		401,
		/not RSA of 2048/,
		(pki) => signedBy(pki, 'short', { key: keyNamed('short', 'rsa', { modulusLength: 1024 }) }),
	],
	[
		'the key is not RSA',
		401,
		/not RSA of 2048/,
		(pki) => signedBy(pki, 'curve', { key: keyNamed('curve', 'ec', { namedCurve: 'P-256' }) }),
	],
	['the body was changed', 401, /does not match the body/, () => ({ appended: ' ' })],
	[
		'another key signed',
		401,
		/does not match the body/,
		(pki) => ({ signer: { ...pki.signer, key: keyNamed('other') } }),
	],
];

function forge(pki, genuineBody, how) {
	const { padding = 0, appended = '', headers, ...signing } = how(pki);
	const body = genuineBody + ' '.repeat(padding);
	return { body: body + appended, headers: { ...pki.sign(body, signing), ...headers } };
}

module.exports = { FORGERIES, forge };
