const { clientWith, outcomeOf, source } = require('../helpers');
const { damaged } = require('./helpers');

const { downloadBlob } = source('domain/billing/sources/blobDownload');

/** Its first byte is gzip's, so it is as it is stored. */
const ZIPPED = '\x1fabcdefgh';
const CHANGED = damaged('it changed while it was being fetched');
const BREAK = Symbol('the connection breaks');

const sending = (chunks, headers = { etag: 'one' }, statusCode = 200) => ({
	chunks,
	headers,
	statusCode,
});
const rest = (from, chunks, etag = 'one') =>
	sending(chunks, { etag, 'content-range': `bytes ${from}-8/9` }, 206);
const refusing = (statusCode) => sending([], {}, statusCode);

/** The last of the replies repeats. */
async function download(replies, { onChunk, ...settings } = {}) {
	const { client, clock } = clientWith([], settings);
	const [asked, open, began] = [[], new Set(), clock.now()];
	async function httpRequest({ url, headers, timeout }) {
		asked.push({ url, headers, timeout, at: clock.now() - began });
		const reply = replies[Math.min(asked.length, replies.length) - 1];
		if (reply === BREAK) throw Object.assign(new Error('refused'), { code: 'ECONNREFUSED' });
		const body = {
			async *[Symbol.asyncIterator]() {
				for (const chunk of reply.chunks) {
					if (chunk === BREAK) throw new Error('reset');
					yield Buffer.from(chunk);
				}
			},
			destroy: () => open.delete(body),
		};
		open.add(body);
		return { ...reply, body };
	}
	let status;
	async function readAll() {
		const chunks = [];
		try {
			for await (const chunk of downloadBlob({
				context: { helpers: { httpRequest } },
				client,
				url: 'file',
			})) {
				chunks.push(chunk.toString());
				onChunk?.();
			}
		} catch (error) {
			status = error.facts?.status;
			throw error;
		}
		return chunks;
	}
	const result = await clock.run(outcomeOf(readAll));
	expect(open.size).toBe(0);
	return { result, asked, status, headers: asked.map((one) => one.headers) };
}

test('a file is asked for once, without any header, and may be silent for a minute', async () => {
	const { result, asked } = await download([sending(['ab', '', 'c'])]);
	expect(result).toEqual(['ab', 'c']);
	expect(asked).toEqual([{ url: 'file', timeout: 60_000, at: 0 }]);
});

test('a broken download goes on from its last byte, as often as it breaks', async () => {
	const { result, headers } = await download([
		sending(['\x1fa', 'bc', BREAK]),
		rest(3, ['cd', 'e', BREAK]),
		rest(5, ['e', 'fgh']),
	]);
	expect(result).toEqual(['\x1fa', 'bc', 'd', 'e', 'fgh']);
	expect(headers).toEqual([
		undefined,
		{ Range: 'bytes=3-', 'If-Match': 'one' },
		{ Range: 'bytes=5-', 'If-Match': 'one' },
	]);
});

test.each([
	['the HTTP client has unzipped', 'xabcdefgh', { etag: 'one' }, { etag: 'one' }, undefined],
	['has no version', ZIPPED, {}, { etag: 'two' }, undefined],
	[
		'comes whole again, without its version',
		ZIPPED,
		{ etag: 'one' },
		{},
		{ Range: 'bytes=3-', 'If-Match': 'one' },
	],
])('what was passed on is left out of a file that %s', async (_, text, first, second, resume) => {
	const { result, headers } = await download([
		sending([text.slice(0, 4), BREAK], first),
		sending([text.slice(0, 2), text.slice(2, 6), text.slice(6)], second),
	]);
	expect([result.join(''), headers[1]]).toEqual([text, resume]);
});

test.each([
	['has another version', rest(3, ['cdefgh'], 'two')],
	['goes on at another place', rest(4, ['defgh'])],
	['does not say where it goes on', sending(['cdefgh'], { etag: 'one' }, 206)],
	['begins otherwise', sending(['\x1fXbcdefgh'])],
	['is shorter now', sending(['\x1fa'])],
	['is refused for its version', refusing(412)],
	['is refused for its range', refusing(416)],
])('a file that %s is not joined to its beginning', async (_, second) => {
	expect((await download([sending(['\x1fabc', BREAK]), second])).result).toBe(CHANGED);
});

test('a download that keeps breaking is given up after six tries, with pauses that stop growing', async () => {
	const { result, asked } = await download([sending([BREAK])]);
	expect([result, asked.length]).toEqual([damaged('its download broke off 6 times'), 6]);
	const pauses = asked.slice(1).map(({ at }, index) => at - asked[index].at);
	expect(pauses.map((pause) => 2 ** Math.round(Math.log2(pause / 500)))).toEqual([1, 2, 4, 4, 4]);
});

const NOT_FETCHED = (why) =>
	`A file of the export could not be fetched: ${why} | Check that n8n can connect to Azure blob storage, and try again.`;
const EXPIRED =
	"The link to the export's files has expired or was refused | Run the node again to start a new export.";

test.each([
	[403, EXPIRED, 1],
	[404, EXPIRED, 1],
	[410, EXPIRED, 1],
	[400, NOT_FETCHED('the storage did not send it'), 1],
	[206, NOT_FETCHED('the storage did not send it'), 1],
	[503, NOT_FETCHED('the storage did not send it'), 4],
])('a %i is an error', async (status, words, tries) => {
	const { asked, ...outcome } = await download([refusing(status)]);
	expect([outcome.result, outcome.status, asked.length]).toEqual([words, status, tries]);
});

test('an outage of the storage is waited out, and named if it lasts', async () => {
	const { result, asked } = await download([BREAK, refusing(500), sending(['ab'])]);
	expect(result).toEqual(['ab']);
	expect(asked[2].at).toBeGreaterThan(1000);
	expect((await download([BREAK])).result).toBe(NOT_FETCHED('the connection was refused'));
	expect(
		(await download([sending(['\x1fabc', BREAK]), refusing(500), rest(3, ['cd'])])).result,
	).toEqual(['\x1fabc', 'd']);
});

test('a canceled run stops its download, and does not resume it', async () => {
	const run = new AbortController();
	const { result, asked } = await download([sending(['a', 'b'])], {
		signal: run.signal,
		onChunk: () => run.abort(),
	});
	expect([result, asked.length]).toEqual([expect.stringMatching(/cancel/), 1]);
});
