import { intoCsv } from '../../domain/billing/csv/files';
import type { CsvDialect } from '../../domain/billing/csv/cells';
import type { ExportOrder } from '../../domain/billing/sources/exportJob';
import type { Batches } from '../../domain/billing/lines/line';
import type { OwnerFields } from '../../domain/billing/lines/owners';
import { intoParts } from '../../domain/billing/jsonl/parts';
import { asRow, lowerKeys, type Row } from '../../plumbing/common/json';
import { Problem } from '../../plumbing/common/problem';
import type { Call, FileOutput } from '../call';
import type { Output } from '../operation';
import { asTotals } from './asTotals';
import { fetchLines, readLineCustomer, readTimeLimit } from './fetchLines';
import { MAX_ITEMS } from './fields';

async function* asItems(batches: Batches, askedFor: Row): AsyncGenerator<Row> {
	let count = 0;
	for await (const batch of batches) {
		for (const line of batch) {
			if (++count > MAX_ITEMS) {
				throw new Problem(
					`The export has more than ${MAX_ITEMS.toLocaleString('en-US')} lines, too many to hold as items`,
					"Add the filter 'Customer ID', or set 'Output' to Totals, CSV or Files.",
				);
			}
			const customerId = askedFor.customerId ?? line.id('CustomerId');
			yield { ...askedFor, ...asRow(lowerKeys(line.cells)), customerId };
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
	const dialect: CsvDialect = call.flag('options.useSemicolons', 'Semicolons and Decimal Commas')
		? { separator: ';', decimalMark: ',' }
		: { separator: ',', decimalMark: '.' };
	const perCustomer = call.flag('options.filePerCustomer', 'One File for Each Customer');
	let unknownOwners = 0;
	// Customers share names, and a name can hold anything, so a file is named by the id.
	function nameOf({ customerId, owner }: OwnerFields): string {
		if (owner === 'unknown') return `unknown-customer-${++unknownOwners}`;
		return customerId?.replace(/[^\w-]/g, '_') ?? 'no-customer';
	}
	for await (const { bytes, lineCount, part, customer } of intoCsv(batches, {
		dialect,
		perCustomer,
	})) {
		const owner = customer ? `-${nameOf(customer)}` : '';
		yield await call.file(
			{ ...askedFor, ...customer, part, lineCount },
			{ bytes, fileName: `${numbered(name + owner, part)}.csv`, mimeType: 'text/csv' },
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
	const [timeLimit, customer] = [readTimeLimit(call), readLineCustomer(call)];
	const mayBeEmpty = state === 'unbilled' || call.flag('options.allowNoLines', 'Allow No Lines');
	const batches = fetchLines(
		call,
		{ dataset, state, timeLimit, mayBeEmpty, body: { ...askedFor, attributeSet } },
		customer,
	);
	const output = call.choice('output', 'Output', ['items', 'file', 'totals', 'csv']);
	const name = [...Object.values(askedFor), dataset, customer?.id ?? customer?.domain]
		.filter(Boolean)
		.join('-');
	const labels = {
		...askedFor,
		...(customer &&
			(customer.id ? { customerId: customer.id } : { customerDomain: customer.domain })),
	};
	if (output === 'items') return asItems(batches, labels);
	if (output === 'file') return asFiles(call, batches, name, labels);
	return output === 'csv'
		? asCsv(call, batches, name, labels)
		: asTotals(call, batches, dataset, labels);
}
