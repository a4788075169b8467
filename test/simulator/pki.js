const { generateKeyPairSync, X509Certificate } = require('node:crypto');
// jsrsasign issues and signs, so that the simulator and the verifier share no code.
const { KJUR, KEYUTIL, hextob64 } = globalThis.jsrsasign ?? require('jsrsasign');

const DAY = 86_400_000;
const SIGNER_PATH = '/cert/pcnotifications-dispatch.microsoft.com.cer';
const keys = new Map();
let serial = 0;

/** Making a key is slow, so each name's is kept for the process. */
function keyNamed(name, type = 'rsa', options = { modulusLength: 2048 }) {
	if (!keys.has(name)) {
		const pair = generateKeyPairSync(type, options);
		const privatePem = pair.privateKey.export({ type: 'pkcs8', format: 'pem' });
		const publicPem = pair.publicKey.export({ type: 'spki', format: 'pem' });
		keys.set(name, { type, privatePem, publicPem, privateKey: KEYUTIL.getKey(privatePem) });
	}
	return keys.get(name);
}

const zulu = (time) => `${new Date(time).toISOString().replace(/\D/g, '').slice(2, 14)}Z`;

/** Without an `issuer` the certificate is self-signed. */
function issue({ name, key, issuer, issuerUrls = [], isCa = false, dnsNames, from, until }) {
	const ext = [
		{ extname: 'basicConstraints', cA: isCa, critical: true },
		...(isCa ? [{ extname: 'keyUsage', critical: true, names: ['keyCertSign', 'cRLSign'] }] : []),
		...(dnsNames ? [{ extname: 'subjectAltName', array: dnsNames.map((dns) => ({ dns })) }] : []),
	];
	if (issuerUrls.length > 0) {
		ext.push({
			extname: 'authorityInfoAccess',
			array: issuerUrls.map((caissuer) => ({ caissuer })),
		});
	}
	const pem = new KJUR.asn1.x509.Certificate({
		version: 3,
		serial: { int: ++serial },
		issuer: { str: issuer?.name ?? name },
		subject: { str: name },
		notbefore: zulu(from ?? Date.now() - DAY),
		notafter: zulu(until ?? Date.now() + 180 * DAY),
		sbjpubkey: key.publicPem,
		ext,
		sigalg: 'SHA384withRSA',
		cakey: (issuer?.key ?? key).privateKey,
	}).getPEM();
	return { name, key, pem, der: new X509Certificate(pem).raw };
}

/** Microsoft's likely chain: a signer, two intermediates, and a root of another organisation. */
class Pki {
	/** What the certificate host serves, by path. */
	files = new Map();
	#renewals = 0;

	constructor(baseUrl, urlOf = (path) => baseUrl + path) {
		Object.assign(this, { baseUrl, urlOf });
		this.root = issue({
			name: '/C=US/O=Simulated Trust/CN=Simulated Root',
			key: keyNamed('root'),
			isCa: true,
		});
		this.crossSigned = this.publishCa('/pki/Simulated%20Root%20G2%20-%20xsign.crt', {
			name: '/C=US/O=Microsoft Corporation/CN=Simulated TLS Root G2',
			key: keyNamed('cross-signed'),
			issuer: this.root,
		});
		this.issuing = this.publishCa('/pki/Simulated%20CA%2002.crt', {});
		this.signer = this.publishSigner(SIGNER_PATH, {});
	}

	#publish(path, settings) {
		const issuerUrls = settings.issuer.url ? [settings.issuer.url] : [];
		const certificate = { ...issue({ issuerUrls, ...settings }), url: this.urlOf(path) };
		this.files.set(path, certificate.der);
		return certificate;
	}

	/** A good issuing CA, but for what `changes` says. */
	publishCa(path, changes) {
		const name = '/C=US/O=Microsoft Corporation/CN=Simulated TLS CA 02';
		return this.#publish(path, {
			name,
			key: keyNamed('issuing'),
			issuer: this.crossSigned,
			isCa: true,
			...changes,
		});
	}

	/** A good signer, but for what `changes` says. */
	publishSigner(path, changes) {
		const name = '/C=US/O=Microsoft Corporation/CN=pcnotifications-dispatch.microsoft.com';
		return this.#publish(path, { name, key: keyNamed('signer'), issuer: this.issuing, ...changes });
	}

	/** A new key at the same URL. */
	renew() {
		this.signer = this.publishSigner(SIGNER_PATH, { key: keyNamed(`renewal ${++this.#renewals}`) });
	}

	sign(body, { signer = this.signer, hash = 'SHA256', inOwnHeader = false } = {}) {
		const signature = new KJUR.crypto.Signature({
			alg: `${hash}with${signer.key.type === 'ec' ? 'ECDSA' : 'RSA'}`,
		});
		signature.init(signer.key.privateKey);
		signature.updateHex(Buffer.from(body).toString('hex'));
		return {
			'content-type': 'application/json',
			[inOwnHeader ? 'x-ms-signature' : 'authorization']: `Signature ${hextob64(signature.sign())}`,
			'x-ms-certificate-url': signer.url,
			'x-ms-signature-algorithm': `rsa-${hash.toLowerCase()}`,
		};
	}
}

module.exports = { DAY, Pki, SIGNER_PATH, issue, keyNamed };
