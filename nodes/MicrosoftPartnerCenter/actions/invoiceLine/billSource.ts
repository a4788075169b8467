import type { BillSource } from '../../domain/billing/bills/bills';
import { sourcesOfFiles } from '../../domain/billing/sources/own/files';
import { tableOfItems } from '../../domain/billing/sources/own/items';
import type { Answers } from '../../domain/billing/sources/own/notation';
import { OwnLines } from '../../domain/billing/sources/own/ownLines';
import { QUESTIONS } from '../../domain/billing/sources/own/spellings';
import type { Row } from '../../plumbing/common/json';
import { Problem, quote } from '../../plumbing/common/problem';
import { oneLine } from '../../plumbing/common/text';
import { withoutLocator } from '../../plumbing/input/ids';
import { inputFiles } from '../../plumbing/n8n/inputFiles';
import type { Call } from '../call';
import { invoiceLines } from './fetchLines';

export function readSourceName(call: Call): 'invoice' | 'file' | 'items' {
	return call.choice('source', 'Source', ['invoice', 'file', 'items']);
}

function readAnswers(call: Call): Answers {
	const decimalMark = call.choice('options.decimalMark', 'Decimal Mark', [
		'auto',
		...QUESTIONS.decimalMark,
	]);
	const dateOrder = call.choice('options.dateOrder', 'Date Order', [
		'auto',
		...QUESTIONS.dateOrder,
	]);
	return {
		...(decimalMark !== 'auto' && { decimalMark }),
		...(dateOrder !== 'auto' && { dateOrder }),
	};
}

function invoiceIdOf(ofLines: string | undefined, entered: string): string {
	if (!ofLines && !entered)
		throw new Problem(
			"The lines have no 'InvoiceNumber'",
			"Enter the invoice's number in the field 'Invoice'. Each bill's ID depends on it.",
		);
	if (!ofLines || !entered || ofLines === entered) return ofLines ?? entered;
	throw new Problem(
		`The lines are of the invoice ${quote(ofLines)}, and the field 'Invoice' has ${quote(entered)}`,
		'Use the right file, or leave the field blank.',
	);
}

export async function readBillSource(call: Call): Promise<BillSource> {
	const [name, { context }] = [readSourceName(call), call];
	if (name === 'invoice') {
		const invoiceId = call.id('invoiceId');
		return { lines: invoiceLines(call, invoiceId), invoiceId: () => invoiceId };
	}
	if (context.getNode().executeOnce)
		throw new Problem(
			`'Execute Once' is on, so the node would see only the first ${name === 'file' ? 'file' : 'line'}`,
			"Turn it off in the node's settings. All input items together give each bill once.",
		);
	const value = withoutLocator(call.value('invoiceId', ''));
	const entered =
		typeof value === 'string' || typeof value === 'number'
			? oneLine(String(value)).toUpperCase()
			: '';
	const sources =
		name === 'file'
			? await sourcesOfFiles(inputFiles(context, call.text('binaryPropertyName') || 'data'))
			: [tableOfItems(context.getInputData().map(({ json }) => json as Row))];
	const own = new OwnLines(sources, readAnswers(call));
	return {
		lines: own.read(),
		invoiceId: () => invoiceIdOf(own.invoiceId, entered),
		ownColumns: own.columns,
	};
}
