import { downloadBlob } from '../../billing/blobDownload';
import { intoCsv } from '../../billing/csv';
import type { CsvDialect } from '../../billing/csvCells';
import { ofCustomer } from '../../billing/customerLines';
import { runExport, type Dataset, type ExportOrder } from '../../billing/exportJob';
import { gunzip } from '../../billing/gunzip';
import { customerOf, readLines, type Batches } from '../../billing/lines';
import { blobUrls } from '../../billing/manifest';
import { intoParts } from '../../billing/parts';
import { addUp } from '../../billing/totals';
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
		for (const url of urls) yield* readLines(gunzip(downloadBlob({ context, client, url })));
	}
	yield* customer ? ofCustomer(readFiles, customer) : readFiles();
}

async function* asItems(batches: Batches, askedFor: Row): AsyncGenerator<Row> {
	let count = 0;
	for await (const batch of batches) {
		for (const { fields } of batch) {
			if (++count > MAX_ITEMS) {
				throw new Problem(
					`The export has more than ${MAX_ITEMS.toLocaleString('en-US')} lines, too many to hold as items`,
					"Add the filter 'Customer ID', or set 'Output' to Totals, CSV or Files.",
				);
			}
			yield { ...askedFor, ...asRow(lowerKeys(fields)), customerId: customerOf(fields) };
		}
	}
}

function numbered(name: string, part: number): string {
	return `${name}-${String(part).padStart(4, '0')}`;
}

async function* asFiles(
	call: Call,
	batches: Batches,
	name: string,
	askedFor: Row,
): AsyncGenerator<FileOutput> {
	let part = 0;
	for await (const { bytes, lineCount } of intoParts(batches)) {
		const fileName = `${numbered(name, ++part)}.jsonl`;
		yield await call.file(
			{ ...askedFor, part, lineCount },
			{ bytes, fileName, mimeType: 'application/x-ndjson' },
		);
	}
}

async function* asCsv(
	call: Call,
	batches: Batches,
	name: string,
	askedFor: Row,
): AsyncGenerator<FileOutput> {
	const dialect: CsvDialect =
		call.value('options.useSemicolons') === true
			? { separator: ';', decimalMark: ',' }
			: { separator: ',', decimalMark: '.' };
	const perCustomer = call.value('options.filePerCustomer') === true;
	for await (const { bytes, lineCount, part, customer } of intoCsv(batches, {
		dialect,
		perCustomer,
	})) {
		// Customers share names, and a name can hold anything, so a file is named by the id.
		const owner = customer
			? `-${customer.customerId?.replace(/[^\w-]/g, '_') ?? 'no-customer'}`
			: '';
		yield await call.file(
			{ ...askedFor, ...customer, part, lineCount },
			{ bytes, fileName: `${numbered(name + owner, part)}.csv`, mimeType: 'text/csv' },
		);
	}
}

async function* asTotals(
	call: Call,
	batches: Batches,
	dataset: Dataset,
	askedFor: Row,
): AsyncGenerator<Row> {
	const groupBy = call.choice('groupBy', 'Group By', ['customer', 'subscription', 'reseller']);
	for (const totals of await addUp(batches, dataset, groupBy)) yield { ...askedFor, ...totals };
}

async function* requireLines(batches: Batches): Batches {
	let isEmpty = true;
	for await (const batch of batches) {
		isEmpty = false;
		yield batch;
	}
	if (isEmpty)
		throw new Problem(
			"The invoice's export has no lines",
			"Try again later. If it can have none, turn on the option 'Allow No Lines'.",
		);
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
	const output = call.choice('output', 'Output', ['items', 'file', 'totals', 'csv']);
	const name = [...Object.values(askedFor), dataset].join('-');
	const labels = { ...askedFor, ...(customer?.id && { customerId: customer.id }) };
	if (output === 'items') return asItems(batches, askedFor);
	if (output === 'file') return asFiles(call, batches, name, labels);
	// With no totals, a workflow would end green and bill nobody.
	const lines = mayBeEmpty || customer ? batches : requireLines(batches);
	return output === 'csv'
		? asCsv(call, lines, name, labels)
		: asTotals(call, lines, dataset, labels);
}
