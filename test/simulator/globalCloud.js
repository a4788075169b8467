const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { TLSSocket, createSecureContext } = require('node:tls');
const { APP } = require('./entra');
const { Pki, issue, keyNamed } = require('./pki');

const N8N_HOST = 'n8n.partner.example';
const SIGNER_HOST = '3psostorageacct.blob.core.windows.net';
const STORAGE_HOST = 'billing.blob.core.windows.net';
const ISSUERS = 'http://www.microsoft.com/pkiops/certs/';
const SERVICES = {
	'login.microsoftonline.com': 'login',
	'api.partnercenter.microsoft.com': 'api',
	'graph.microsoft.com': 'graph',
	'api.partner.microsoft.com': 'referrals',
};

/**
 * Gives a simulator Microsoft's host names, and n8n a public one. It is a proxy that answers for
 * those names itself, over TLS, and passes nothing beyond loopback.
 */
async function becomeGlobalCloud(simulator, n8nPort, otherPorts = {}) {
	const ports = {
		...otherPorts,
		[N8N_HOST]: n8nPort,
		[SIGNER_HOST]: simulator.certificates.port,
		[STORAGE_HOST]: simulator.graph.port,
	};
	for (const [name, service] of Object.entries(SERVICES)) {
		ports[name] = simulator[service].port;
		simulator[service].url = `https://${name}`;
	}
	simulator.storageUrl = `https://${STORAGE_HOST}`;
	simulator.pki = new Pki(`https://${SIGNER_HOST}`, (file) =>
		file.startsWith('/pki/') ? file.replace('/pki/', ISSUERS) : `https://${SIGNER_HOST}${file}`,
	);
	simulator.credentialFor = () => APP;
	simulator.toLoopback = (url) =>
		url.replace(/^https:\/\/([^/]+)/, (_, name) => `http://127.0.0.1:${ports[name] ?? 9}`);

	const root = issue({ name: '/CN=Simulated TLS Root', key: keyNamed('root'), isCa: true });
	const key = keyNamed('other');
	const { pem } = issue({
		name: '/CN=Simulated Hosts',
		key,
		issuer: root,
		dnsNames: Object.keys(ports),
	});
	const secureContext = createSecureContext({ cert: pem, key: key.privatePem });
	const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'partner-center-tls-'));
	fs.writeFileSync(path.join(folder, 'root.pem'), root.pem);

	const [reached, sockets] = [new Set(), new Set()];
	const proxy = http.createServer((request, response) => {
		const file =
			request.url.startsWith(ISSUERS) &&
			simulator.pki.files.get(request.url.replace(ISSUERS, '/pki/'));
		response.writeHead(file ? 200 : 502).end(file || 'The proxy cannot reach that host.');
	});
	proxy.on('connect', ({ url }, socket) => {
		const [name] = url.split(':');
		sockets.add(socket.on('error', () => {}));
		if (!ports[name]) return void socket.end('HTTP/1.1 502 Bad Gateway\r\n\r\n');
		reached.add(name);
		socket.write('HTTP/1.1 200 Connection Established\r\n\r\n');
		const secure = new TLSSocket(socket, { isServer: true, secureContext });
		const upstream = net.connect(ports[name], '127.0.0.1');
		for (const [one, other] of [
			[secure, upstream],
			[upstream, secure],
		])
			one.on('error', () => other.destroy()).pipe(other);
	});
	await once(proxy.listen(0, '127.0.0.1'), 'listening');

	const proxyUrl = `http://127.0.0.1:${proxy.address().port}`;
	return {
		reached,
		publicUrl: `https://${N8N_HOST}`,
		env: {
			NODE_EXTRA_CA_CERTS: path.join(folder, 'root.pem'),
			...Object.fromEntries(
				['HTTP_PROXY', 'HTTPS_PROXY', 'http_proxy', 'https_proxy'].map((name) => [name, proxyUrl]),
			),
		},
		stop() {
			for (const socket of sockets) socket.destroy();
			proxy.close().closeAllConnections();
			fs.rmSync(folder, { recursive: true });
		},
	};
}

module.exports = { becomeGlobalCloud };
