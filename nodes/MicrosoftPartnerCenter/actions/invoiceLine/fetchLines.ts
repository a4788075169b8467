import { downloadBlob } from '../../domain/billing/sources/blobDownload';
import { ofCustomer, type LineCustomer } from '../../domain/billing/lines/customerLines';
import { runExport, WHY_NO_LINES, type ExportOrder } from '../../domain/billing/sources/exportJob';
import { gunzip } from '../../domain/billing/sources/gunzip';
import type { Batches } from '../../domain/billing/lines/line';
import { checkedAgainstInvoice } from '../../domain/billing/lines/partialUsage';
import { readFiles, readLines } from '../../domain/billing/sources/jsonLines';
import { blobUrls } from '../../domain/billing/sources/manifest';
import type { Json } from '../../plumbing/common/json';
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

/** Each call gives the export's lines anew. The export is asked for once, when they are first read. */
export function lineSource(call: Call, order: ExportOrder): () => Batches {
	const { context, client } = call;
	let started: ReturnType<typeof runExport> | undefined;

	return async function* read() {
		const manifest = await (started ??= runExport(client, order));
		const urls = manifest ? unwrap(blobUrls(manifest, client.settings.endpoint)) : [];
		const files = urls.map((url) => readLines(gunzip(downloadBlob({ context, client, url }))));
		let isEmpty = true;
		for await (const batch of readFiles(files)) {
			isEmpty = false;
			yield batch;
		}
		// Otherwise a workflow would end green and bill nobody.
		if (isEmpty && !order.mayBeEmpty)
			throw new Problem(
				"The invoice's export has no lines",
				"Try again later. If it can have none, turn on the option 'Allow No Lines'.",
			);
	};
}

function reconciliationOf(call: Call, invoiceId?: Json): Batches {
	return lineSource(call, {
		dataset: 'reconciliation',
		state: 'billed',
		timeLimit: readTimeLimit(call),
		mayBeEmpty: true,
		body: { invoiceId, attributeSet: 'full' },
	})();
}

export function fetchLines(call: Call, order: ExportOrder, customer?: LineCustomer): Batches {
	const exported = lineSource(call, order);
	let isUnchecked =
		order.dataset === 'usage' &&
		order.state === 'billed' &&
		!call.flag('options.acceptPartialUsage', 'Accept Partial Usage');
	// The filter can read the export twice.
	function read(): Batches {
		if (!isUnchecked) return exported();
		isUnchecked = false;
		return checkedAgainstInvoice(
			exported(),
			reconciliationOf(call, order.body.invoiceId),
			customer,
		);
	}
	return customer ? ofCustomer(read, customer, (message) => call.notice(message)) : read();
}

/** For an answer that has no option 'Allow No Lines', which the usual advice names. */
export async function* invoiceLines(call: Call, invoiceId: string): Batches {
	let isEmpty = true;
	for await (const batch of reconciliationOf(call, invoiceId)) {
		isEmpty = false;
		yield batch;
	}
	if (isEmpty) throw new Problem("The invoice's export has no lines", WHY_NO_LINES);
}
