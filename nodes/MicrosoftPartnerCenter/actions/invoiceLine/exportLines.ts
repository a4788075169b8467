import { downloadBlob } from '../../billing/blobDownload';
import { runExport, type ExportOrder } from '../../billing/exportJob';
import { gunzip } from '../../billing/gunzip';
import { customerOf, ofOneCustomer, readLines, type Batches } from '../../billing/lines';
import { blobUrls } from '../../billing/manifest';
import { intoParts } from '../../billing/parts';
import { asRow, lowerKeys, type Row } from '../../common/json';
import { Problem, unwrap } from '../../common/problem';
import { SECOND } from '../../common/time';
import type { CustomerReference } from '../../input/customer';
import type { Call, FileOutput } from '../call';
import type { Output } from '../operation';
import { DEFAULT_TIME_LIMIT_SECONDS, MAX_ITEMS } from './fields';

async function* fetchLines(call: Call, order: ExportOrder, customer?: CustomerReference): Batches {
	const { context, client } = call;
	const manifest = await runExport(client, order);
	if (!manifest) return;
	const urls = unwrap(blobUrls(manifest, client.settings.endpoint));
	async function* readFiles(): Batches {
		for (const url of urls)
			yield* readLines(gunzip(downloadBlob({ context, client, url })), customer);
	}
	yield* customer?.domain ? ofOneCustomer(readFiles(), customer.domain) : readFiles();
}

async function* asItems(batches: Batches, askedFor: Row): AsyncGenerator<Row> {
	let count = 0;
	for await (const batch of batches) {
		for (const { fields } of batch) {
			if (++count > MAX_ITEMS) {
				throw new Problem(
					`The export has more than ${MAX_ITEMS.toLocaleString('en-US')} lines, too many to hold as items`,
					"Add the filter 'Customer ID', or set 'Output' to Files.",
				);
			}
			yield { ...askedFor, ...asRow(lowerKeys(fields)), customerId: customerOf(fields) };
		}
	}
}

async function* asFiles(
	call: Call,
	batches: Batches,
	name: string,
	askedFor: Row,
): AsyncGenerator<FileOutput> {
	let part = 0;
	for await (const { bytes, lineCount } of intoParts(batches)) {
		const fileName = `${name}-${String(++part).padStart(4, '0')}.jsonl`;
		yield await call.file(
			{ ...askedFor, part, lineCount },
			{ bytes, fileName, mimeType: 'application/x-ndjson' },
		);
	}
}

/** `askedFor` names the export, both to Microsoft and on every item. */
export function exportLines(
	call: Call,
	state: ExportOrder['state'],
	askedFor: Record<string, string>,
): AsyncIterable<Output> {
	const dataset = call.choice('dataset', 'Dataset', ['reconciliation', 'usage']);
	const attributeSet = call.choice('options.attributeSet', 'Columns', ['full', 'basic']);
	const timeLimit =
		call.positiveNumber('options.timeLimit', 'Time Limit', DEFAULT_TIME_LIMIT_SECONDS) * SECOND;
	const customer = call.customerFilter();
	const mayBeEmpty = state === 'unbilled' || call.value('options.allowNoLines') === true;
	const batches = fetchLines(
		call,
		{ dataset, state, timeLimit, mayBeEmpty, body: { ...askedFor, attributeSet } },
		customer,
	);
	if (call.choice('output', 'Output', ['items', 'file']) === 'items')
		return asItems(batches, askedFor);
	const name = [...Object.values(askedFor), dataset].join('-');
	return asFiles(call, batches, name, {
		...askedFor,
		...(customer?.id && { customerId: customer.id }),
	});
}
