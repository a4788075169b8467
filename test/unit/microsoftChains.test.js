const { X509Certificate } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { rootCertificates } = require('node:tls');
const { source } = require('./helpers');

const { buildChain } = source('trigger/signature/chain');
const { SHIPPED_ROOTS } = source('trigger/signature/roots');
const { SignerStore } = source('trigger/signature/signerStore');
const { parseTrust } = source('trigger/signature/trust');
const { signatureHolds, verifyDelivery } = source('trigger/signature/verify');

const FOLDER = process.env.MICROSOFT_CERTIFICATES;
const trust = parseTrust({}).value;
const read = (name) => fs.readFileSync(path.join(FOLDER, name));
const certificate = (name) => new X509Certificate(read(`${name}.pem`));

const G2_LEAF = 'leaf-metadata.azure.com-2026-g2-ocsp-02';
const SIGNER_URL = 'https://3psostorageacct.blob.core.windows.net/cert/signer.cer';
const AT = 'http://www.microsoft.com/pkiops/certs/';

/** What Microsoft serves at the URLs that its certificates name. */
const SERVED = {
	[SIGNER_URL]: G2_LEAF,
	[`${AT}Microsoft TLS G2 RSA CA OCSP 02.crt`]: 'ca-ms-tls-g2-rsa-ca-ocsp-02',
	[`${AT}Microsoft TLS RSA Root G2 - xsign.crt`]: 'ca-ms-tls-rsa-root-g2-xsign',
	...Object.fromEntries(
		['03', '04', '07'].map((number) => [
			`${AT}Microsoft Azure RSA TLS Issuing CA ${number} - xsign.crt`,
			`ca-ms-azure-rsa-tls-issuing-ca-${number}-xsign`,
		]),
	),
};

const fetcherOf = (served) => async (url) => {
	const name = served[decodeURI(url)];
	return name ? { status: 200, bytes: certificate(name).raw } : { status: 404 };
};
const chainOf = (leaf, date, served = SERVED) =>
	buildChain(certificate(leaf), { trust, fetcher: fetcherOf(served), now: Date.parse(date) });

test("the shipped roots are in Node's own store", () => {
	const fingerprints = (pems) => pems.map((pem) => new X509Certificate(pem).fingerprint256);
	expect(SHIPPED_ROOTS).toHaveLength(2);
	expect(fingerprints(rootCertificates)).toEqual(
		expect.arrayContaining(fingerprints(SHIPPED_ROOTS)),
	);
});

(FOLDER ? describe : describe.skip)(
	"Microsoft's real certificates (needs MICROSOFT_CERTIFICATES)",
	() => {
		test.each([
			[G2_LEAF, '2026-08-01', 2],
			['leaf-metadata.azure.com-2026-azure-rsa-04', '2026-03-01', 1],
			['leaf-metadata.azure.com-2025-azure-rsa-07', '2026-01-01', 1],
			['leaf-metadata.azure.com-2025-azure-rsa-03', '2025-05-01', 1],
		])(
			'%s chains to DigiCert on %s through %i intermediates',
			async (leaf, date, intermediates) => {
				const { value } = await chainOf(leaf, date);
				expect(value).toHaveLength(intermediates + 2);
				expect(value.at(-1).subject).toContain('CN=DigiCert Global Root G2');
			},
		);

		test("an issuer that Microsoft's own root signed chains to that root", async () => {
			const served = {
				[`${AT}Microsoft Azure RSA TLS Issuing CA 04 - xsign.crt`]:
					'ca-ms-azure-rsa-tls-issuing-ca-04',
			};
			const { value } = await chainOf(
				'leaf-metadata.azure.com-2026-azure-rsa-04',
				'2026-03-01',
				served,
			);
			expect(value.at(-1).subject).toContain('CN=Microsoft RSA Root Certificate Authority 2017');
		});

		test('a chain is refused after its leaf has expired', async () => {
			expect((await chainOf(G2_LEAF, '2026-12-20')).reason).toMatch(/expired/);
		});

		test("an Azure attestation has a good chain and signature, and is refused for its signer's name", async () => {
			const body = read('vector-imds.body.json');
			const signature = read('vector-imds.signature.b64').toString();
			const [signer] = (await chainOf(G2_LEAF, '2026-08-01')).value;
			expect(
				signatureHolds(
					body,
					{ hash: 'sha256', signature: Buffer.from(signature, 'base64') },
					{ key: signer.publicKey },
				),
			).toBe(true);

			const headers = {
				authorization: `Signature ${signature}`,
				'x-ms-signature-algorithm': 'rsa-sha256',
				'x-ms-certificate-url': SIGNER_URL,
			};
			const store = new SignerStore(trust, () => Date.parse('2026-08-01'));
			expect(await verifyDelivery({ body, headers }, store, fetcherOf(SERVED))).toEqual({
				ok: false,
				status: 401,
				reason: "The signer's name is not under microsoft.com",
			});
		});
	},
);
