import type { ApiClient, ApiReply, ApiRequest } from '../../../plumbing/api/client';
import { readFault } from '../../../plumbing/api/faults';
import { retryAfter } from '../../../plumbing/api/retries';
import { asRow, asText, isRow, type Row } from '../../../plumbing/common/json';
import { attempt, Problem, quote, unwrap } from '../../../plumbing/common/problem';
import { SECOND } from '../../../plumbing/common/time';
import { route } from '../../../plumbing/common/urls';
import { segmentAfter } from '../../../plumbing/input/ids';

const BASE = '/v1.0/reports/partners/billing';
const NO_DATA = '5000';
const DEFAULT_POLL_INTERVAL = 10 * SECOND;

export const WHY_NO_LINES =
	'Lines exist only for new-commerce invoices, whose IDs begin with G. The invoice may be a legacy one, its ID may be wrong, or its lines may not be ready yet.';

export type Dataset = 'reconciliation' | 'usage';

export interface ExportOrder {
	dataset: Dataset;
	state: 'billed' | 'unbilled';
	body: Row;
	timeLimit: number;
	/** Whether "no data" is an answer. For an invoice it usually hides a failure. */
	mayBeEmpty: boolean;
}

/** Only the id is taken from a link, so the token cannot be led to another host. */
function follow(link: string | undefined, collection: 'operations' | 'manifests'): ApiRequest {
	const id = segmentAfter(link ?? '', collection) ?? /\('([\w-]+)'\)$/.exec(link ?? '')?.[1];
	if (id && /^[\w-]+$/.test(id)) return { path: BASE + route`/${collection}/${id}` };
	throw new Problem('Microsoft Graph did not say where the export is', 'Run the node again.');
}

async function fetchUnlessExpired(client: ApiClient, request: ApiRequest): Promise<ApiReply> {
	const result = await attempt(async () => await client.send(request));
	if (result.ok || result.problem.facts.status !== 410) return unwrap(result);
	throw new Problem(
		"The export's link has expired",
		'Run the node again to start a new export.',
		result.problem.facts,
	);
}

async function manifestOf(client: ApiClient, operation: Row): Promise<Row> {
	const { resourceLocation } = operation;
	if (isRow(resourceLocation)) return resourceLocation;
	const link =
		asText(operation['resourceLocation@odata.navigationLink']) ?? asText(resourceLocation);
	return asRow(client.readJson(await fetchUnlessExpired(client, follow(link, 'manifests'))));
}

async function pollUntilDone(
	client: ApiClient,
	started: ApiReply,
	timeLimit: number,
): Promise<Row> {
	const { clock } = client.settings;
	const deadline = clock.now() + timeLimit;
	const request = follow(started.headers.location, 'operations');
	for (let wait = retryAfter(started, clock.now()) ?? 0; ;) {
		if (clock.now() + wait > deadline) {
			throw new Problem(
				`The export will not be ready within the time limit of ${timeLimit / SECOND} seconds`,
				"Microsoft can take 15 minutes. Raise the option 'Time Limit', or try again later.",
			);
		}
		await client.wait(wait);
		const reply = await fetchUnlessExpired(client, request);
		const operation = asRow(client.readJson(reply));
		const status = asText(operation.status)?.toLowerCase() ?? '';
		if (status === 'succeeded' || status === 'completed')
			return await manifestOf(client, operation);
		// A failed export arrives as HTTP 200.
		if (status === 'failed' || isRow(operation.error)) {
			const { code, text = 'no reason given' } = readFault(operation);
			throw new Problem(
				`Microsoft could not make the export: ${text}`,
				'Check the invoice or the currency, and try again later.',
				{
					code,
					correlationId: reply.correlationId,
				},
			);
		}
		wait = Math.max(SECOND, retryAfter(reply, clock.now()) ?? DEFAULT_POLL_INTERVAL);
	}
}

/** Has Microsoft make the export, and gives its manifest, or undefined when there is no data. */
export async function runExport(
	client: ApiClient,
	{ dataset, state, body, timeLimit, mayBeEmpty }: ExportOrder,
): Promise<Row | undefined> {
	const { cloud } = client.settings.endpoint;
	if (cloud !== 'global' && cloud !== 'custom') {
		throw new Problem(
			`Microsoft offers the billing export in the global cloud only, not in ${quote(cloud)}`,
			'Download the reconciliation file in Partner Center instead.',
		);
	}
	const path = BASE + route`/${dataset}/${state}/export`;
	const manifest = await attempt(async () => {
		// An export changes nothing, so starting one twice is harmless.
		const started = await client.send({ method: 'POST', path, body, repeatable: true });
		return await pollUntilDone(client, started, timeLimit);
	});
	if (manifest.ok || manifest.problem.facts.code !== NO_DATA) return unwrap(manifest);
	if (mayBeEmpty) return undefined;
	throw new Problem(
		manifest.problem.message,
		`${WHY_NO_LINES} If it can have none, as for daily usage without Azure, turn on the option 'Allow No Lines'.`,
		manifest.problem.facts,
	);
}
