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

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"' };

/** What a reader sees of a page or an email. */
const textOf = (html) =>
	html
		.replace(/<(head|script|style)[^]*?<\/\1>|<[^>]*>/g, '')
		.replace(/&(#?)(\w+);/g, (_, isCode, name) =>
			isCode ? String.fromCodePoint(Number(`0${name}`)) : ENTITIES[name],
		)
		.replace(/\s*\n\s*/g, '\n')
		.trim();

function readMail(lines, recipients) {
	const end = lines.indexOf('');
	const header = (name) =>
		RegExp(`^${name}: (.*)`, 'im').exec(lines.slice(0, end).join('\n').replace(/\n\s/g, ' '))?.[1];
	const body = decode(lines.slice(end + 1).join('\n'), header('Content-Transfer-Encoding'));
	const links = [...body.matchAll(/<a\s[^>]*href="([^"]*)"/g)].map(([, url]) =>
		url.replaceAll('&amp;', '&'),
	);
	const isHtml = /html/.test(header('Content-Type'));
	return {
		recipients,
		subject: header('Subject'),
		body,
		links,
		text: isHtml ? textOf(body) : body,
	};
}

/** An SMTP server on loopback that keeps what the examples send. */
async function startMailbox(onMail = () => {}) {
	const [mails, refused] = [[], new Set()];
	const server = net.createServer((socket) => {
		let [recipients, lines] = [[], undefined];
		const say = (text) => socket.write(`${text}\r\n`);
		say('220 mailbox');
		createInterface({ input: socket, crlfDelay: Infinity })
			.on('error', () => {})
			.on('line', (line) => {
				if (lines && line !== '.') return lines.push(line.replace(/^\./, ''));
				if (lines) onMail(mails[mails.push(readMail(lines, recipients.splice(0))) - 1]);
				const [, recipient] = /^RCPT.*<(.*)>/.exec(line) ?? [];
				if (refused.has(recipient)) return say('550 No such mailbox');
				if (recipient) recipients.push(recipient);
				lines = line === 'DATA' ? [] : undefined;
				say(lines ? '354 go on' : '250 ok');
			});
	});
	await once(server.listen(0, '127.0.0.1').unref(), 'listening');
	let read = 0;
	return {
		mails,
		/** The addresses that it takes no email for. */
		refused,
		port: server.address().port,
		next: () => until('an email', () => mails[read] && mails[read++]),
		stop: () => server.close(),
	};
}

module.exports = { startMailbox, textOf };
