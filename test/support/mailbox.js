const net = require('node:net');
const { once } = require('node:events');
const { createInterface } = require('node:readline');
const { until } = require('./wait');

function decode(body, encoding) {
	if (encoding === 'base64') return Buffer.from(body, 'base64').toString();
	if (encoding !== 'quoted-printable') return body;
	const bytes = body
		.replaceAll('=\n', '')
		.replace(/=([0-9A-F]{2})/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
	return Buffer.from(bytes, 'latin1').toString();
}

function readMail(lines, recipients) {
	const end = lines.indexOf('');
	const header = (name) => RegExp(`^${name}: (.*)`, 'im').exec(lines.slice(0, end).join('\n'))?.[1];
	const body = decode(lines.slice(end + 1).join('\n'), header('Content-Transfer-Encoding'));
	const links = [...body.matchAll(/href="([^"]*approved=[^"]*)"/g)].map(([, url]) =>
		url.replaceAll('&amp;', '&'),
	);
	const linkTo = (answer) => links.find((url) => url.includes(`approved=${answer}`));
	return {
		recipients,
		subject: header('Subject'),
		body,
		approve: linkTo(true),
		decline: linkTo(false),
	};
}

/** An SMTP server on loopback that keeps what the examples send. */
async function startMailbox(onMail = () => {}) {
	const mails = [];
	const server = net.createServer((socket) => {
		let [recipients, lines] = [[], undefined];
		const say = (text) => socket.write(`${text}\r\n`);
		say('220 mailbox');
		createInterface({ input: socket, crlfDelay: Infinity })
			.on('error', () => {})
			.on('line', (line) => {
				if (lines && line !== '.') return lines.push(line.replace(/^\./, ''));
				if (lines) onMail(mails[mails.push(readMail(lines, recipients.splice(0))) - 1]);
				if (line.startsWith('RCPT')) recipients.push(/<(.*)>/.exec(line)[1]);
				lines = line === 'DATA' ? [] : undefined;
				say(lines ? '354 go on' : '250 ok');
			});
	});
	await once(server.listen(0, '127.0.0.1').unref(), 'listening');
	let read = 0;
	return {
		mails,
		port: server.address().port,
		next: () => until('an email', () => mails[read] && mails[read++]),
		stop: () => server.close(),
	};
}

module.exports = { startMailbox };
