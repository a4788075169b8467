import { asRow, asRows, asText, isRow, type Row } from '../common/json';
import { attempt, Problem, unwrap } from '../common/problem';
import { parseUrl } from '../common/urls';
import type { ApiClient, ApiRequest } from './client';
import type { HeaderMap } from './wire';

const MAX_PAGES = 10_000;
/** A link may add headers, but never one that changes who is calling or whom. */
const RESERVED_HEADER =
	/^(authorization|cookie|host|connection|(proxy|content|transfer|x-forwarded)-.*)$/i;

export interface Page {
	rows: Row[];
	next?: ApiRequest;
}

function linkHeaders(link: Row): HeaderMap {
	const pairs = asRows(link.headers).map(
		({ key, value }) => [asText(key) ?? '', asText(value)] as const,
	);
	return Object.fromEntries(
		pairs.filter(([name, value]) => value && /^[\w-]+$/.test(name) && !RESERVED_HEADER.test(name)),
	);
}

/** Whatever host a link names, only its path and query are used. */
function linkPath(uri: string, baseUrl: string): string {
	const url = parseUrl(
		uri.startsWith(`${baseUrl}/`) ? uri.slice(baseUrl.length) : uri,
		'https://host/',
	);
	const path = url ? url.pathname + url.search : '/';
	return /^\/v1[/?]/i.test(path) ? path : `/v1${path}`;
}

function nextRequest(body: Row, request: ApiRequest, baseUrl: string): ApiRequest | undefined {
	const link = asRow(asRow(body.links).next);
	const uri = asText(link.uri);
	if (uri) return { path: linkPath(uri, baseUrl), headers: linkHeaders(link) };

	const odataLink = asText(body['@odata.nextLink']);
	if (odataLink) {
		// Microsoft's own example of this link is plain http and has a wrong path.
		return { path: request.path.split('?')[0] + (parseUrl(odataLink, baseUrl)?.search ?? '') };
	}

	const token = asText(body.continuationToken);
	if (!token) return undefined;
	const seeks = !/auditrecords|seekOperation/i.test(request.path);
	return {
		path: request.path,
		query: { ...request.query, seekOperation: seeks ? 'Next' : undefined },
		headers: { 'MS-ContinuationToken': token },
	};
}

export async function fetchPage(client: ApiClient, request: ApiRequest): Promise<Page> {
	const reply = await client.send(request);
	const body = client.readJson(reply);
	// With a Retry-After, a 204 means that the data is not ready.
	if (reply.status === 204 && !reply.headers['retry-after']) return { rows: [] };
	if (request.mayBeOneRow && isRow(body) && body.id) return { rows: [body] };
	// Unset fields are left out, so an empty collection may have a count and no list.
	const rows = isRow(body) ? (body.items ?? body.value ?? (body.totalCount === 0 && [])) : body;
	if (!Array.isArray(rows) || !rows.every(isRow)) throw client.unreadable(reply);
	const next = nextRequest(asRow(body), request, client.settings.endpoint.baseUrl);
	return { rows, next: next && { ...next, needsCustomerRole: request.needsCustomerRole } };
}

async function* allPages(client: ApiClient, first: ApiRequest): AsyncGenerator<Row[]> {
	const visited = new Set<string>();
	for (let request: ApiRequest | undefined = first; request;) {
		const key = JSON.stringify([request.path, request.query, request.headers]);
		if (visited.has(key) || visited.size >= MAX_PAGES) {
			throw new Problem(
				`The list never ends: ${visited.has(key) ? 'its next link repeats an earlier page' : `it has over ${MAX_PAGES} pages`}`,
				'Nothing is returned, because it would be incomplete. Try again, or narrow the request.',
			);
		}
		visited.add(key);
		const page: Page = await fetchPage(client, request);
		yield page.rows;
		request = page.next;
	}
}

/** Fetches a page only when its first row is asked for. */
export async function* allRows(client: ApiClient, first: ApiRequest): AsyncGenerator<Row> {
	for await (const rows of allPages(client, first)) yield* rows;
}

/** Fetches each page while the one before is in use, so that work on the rows never runs dry. */
export async function* allRowsReadAhead(client: ApiClient, first: ApiRequest): AsyncGenerator<Row> {
	const pages = allPages(client, first);
	for (let page = await pages.next(); !page.done;) {
		const next = attempt(async () => await pages.next());
		yield* page.value;
		page = unwrap(await next);
	}
}
