import { downloadBlob } from '../../domain/billing/sources/blobDownload';
import { ofCustomer, type LineCustomer } from '../../domain/billing/lines/customerLines';
import { runExport, type ExportOrder } from '../../domain/billing/sources/exportJob';
import { gunzip } from '../../domain/billing/sources/gunzip';
import { readLines, type Batches, type Files } from '../../domain/billing/lines';
import { blobUrls } from '../../domain/billing/sources/manifest';
import { inStretches } from '../../domain/billing/stretches';
import { Problem, quote, unwrap } from '../../plumbing/common/problem';
import { SECOND } from '../../plumbing/common/time';
import { cannotLookUp } from '../../plumbing/input/customer';
import type { Call } from '../call';
import { DEFAULT_TIME_LIMIT_SECONDS } from './fields';

export function readCurrencyCode(call: Call): string {
	const currencyCode = call.text('currencyCode').toUpperCase();
	if (/^[A-Z]{3}$/.test(currencyCode)) return currencyCode;
	throw new Problem(
		`${quote(currencyCode)} is not a currency code`,
		'Use three letters, e.g. USD.',
	);
}

export function readTimeLimit(call: Call): number {
	return (
		call.positiveNumber('options.timeLimit', 'Time Limit', DEFAULT_TIME_LIMIT_SECONDS) * SECOND
	);
}

export function readLineCustomer(call: Call): LineCustomer | undefined {
	const customer = call.customerFilter();
	if (!customer) return undefined;
	if (customer.id !== undefined) return { id: customer.id };
	if (customer.domain !== undefined) return { domain: customer.domain };
	throw cannotLookUp('billing', customer, 'ID or domain');
}

/** Each call gives the export's files anew. The export is asked for once, when they are first read. */
export function fileSource(
	call: Call,
	order: ExportOrder,
	{ atOnce } = { atOnce: 1 },
): () => Files {
	const { context, client } = call;
	let started: ReturnType<typeof runExport> | undefined;

	return async function* read() {
		const manifest = await (started ??= runExport(client, order));
		if (!manifest) return;
		const urls = unwrap(blobUrls(manifest, client.settings.endpoint));
		for (const url of urls) {
			const chunks = gunzip(downloadBlob({ context, client, url }));
			yield readLines(inStretches(chunks, Math.min(atOnce, urls.length)));
		}
	};
}

/** The same as lines, one file after the other. */
export function lineSource(call: Call, order: ExportOrder): () => Batches {
	const files = fileSource(call, order);

	return async function* read() {
		let isEmpty = true;
		for await (const file of files()) {
			for await (const batch of file) {
				isEmpty = false;
				yield batch;
			}
		}
		// Otherwise a workflow would end green and bill nobody.
		if (isEmpty && !order.mayBeEmpty)
			throw new Problem(
				"The invoice's export has no lines",
				"Try again later. If it can have none, turn on the option 'Allow No Lines'.",
			);
	};
}

export function fetchLines(call: Call, order: ExportOrder, customer?: LineCustomer): Batches {
	const read = lineSource(call, order);
	return customer ? ofCustomer(read, customer, (message) => call.notice(message)) : read();
}
