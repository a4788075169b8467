import type { BillRequest } from '../../domain/billing/bills/bills';
import { ledgerColumnOf } from '../../domain/billing/bills/ledger';
import { readPercent } from '../../domain/billing/bills/rules/cells';
import { isRuleColumn } from '../../domain/billing/bills/rules/columns';
import { parseRules } from '../../domain/billing/bills/rules/priceRules';
import { defaultRule, type Rule } from '../../domain/billing/bills/rules/rule';
import { RuleBook } from '../../domain/billing/bills/rules/ruleBook';
import { countKnown } from '../../domain/billing/sources/own/headings';
import { asRow, asText, type Row } from '../../plumbing/common/json';
import { Problem, unwrap } from '../../plumbing/common/problem';
import { splitList } from '../../plumbing/input/choices';
import { headingKey } from '../../plumbing/input/headings';
import { parseId } from '../../plumbing/input/ids';
import { requireSoundFormulas } from '../../plumbing/n8n/extractedWorkbooks';
import type { Call } from '../call';
import { readSourceName } from './billSource';
import { invoiceLines, readLineCustomer } from './fetchLines';
import { readInvoiceFigures } from './invoiceFigures';
import { readRows } from './readRows';

/** An expression that finds nothing must not pass for a field that was left blank. */
function readDefaultRule(call: Call): Rule | undefined {
	const value = call.value('defaultMarkup');
	if (typeof value === 'string' && value.trim() === '') return undefined;
	return defaultRule(readPercent(value ?? 'nothing', 'Default Markup'));
}

/** A heading can have spaces. */
function readIgnoredColumns(options: Row): string[] {
	return [options.ignoreColumns]
		.flat()
		.flatMap((list) => asText(list)?.split(/[,;\n]/) ?? [])
		.filter((heading) => heading.trim());
}

/** In the rules, the ledger or the lines. */
function isReadColumn(call: Call, options: Row, heading: string): boolean {
	const ignored = readIgnoredColumns(options).map(headingKey);
	return (
		(isRuleColumn(heading) && !ignored.includes(headingKey(heading))) ||
		('alreadyBilled' in options && ledgerColumnOf(heading) !== undefined) ||
		(readSourceName(call) === 'items' && countKnown([heading]) > 0)
	);
}

async function readRuleBook(call: Call, options: Row): Promise<RuleBook> {
	const rules = await parseRules(
		await readRows(call, 'priceRules', 'Price Rules', call.value('priceRules')),
		{ zone: call.context.getTimezone(), ignoreColumns: readIgnoredColumns(options) },
	);
	return new RuleBook(rules, readDefaultRule(call));
}

function readPreviousId(call: Call, options: Row): string | undefined {
	const { compareWithInvoiceId } = { compareWithInvoiceId: '', ...options };
	if (compareWithInvoiceId === '') return undefined;
	const previousId = unwrap(parseId('invoiceId', compareWithInvoiceId));
	const invoiceId = call.id('invoiceId');
	if (previousId.toUpperCase() !== invoiceId.toUpperCase()) return previousId;
	throw new Problem(
		`'Compare With Invoice' is this same invoice, ${invoiceId}`,
		'Choose an earlier invoice.',
	);
}

/** Null is what Invoice > Get gives as 'replacesInvoiceId' where it replaces none. */
function readReplacedIds(options: Row): string[] {
	if ('replacesInvoiceIds' in options && options.replacesInvoiceIds === undefined)
		throw new Problem("'Replaces Invoice IDs' has no value", 'Check its expression, or remove it.');
	return splitList(options.replacesInvoiceIds).map((id) => unwrap(parseId('invoiceId', id)));
}

export async function readBillSettings(call: Call): Promise<Omit<BillRequest, 'source'>> {
	const options = asRow(call.value('options', {}));
	await requireSoundFormulas(call.context, (heading) => isReadColumn(call, options, heading));
	const previousId = readPreviousId(call, options);
	const hasStatement = call.flag('options.includeStatement', 'Include Statement');
	return {
		rules: await readRuleBook(call, options),
		previousLines: previousId ? invoiceLines(call, previousId) : undefined,
		customer: readLineCustomer(call),
		invoice: readInvoiceFigures(options),
		alreadyBilled:
			'alreadyBilled' in options
				? await readRows(call, 'options.alreadyBilled', 'Already Billed', options.alreadyBilled)
				: undefined,
		replacedIds: readReplacedIds(options),
		billsReference:
			call.choice('options.billTo', 'Bill To', ['customer', 'reference']) === 'reference',
		splitsAzure:
			call.choice('options.splitAzureBy', 'Split Azure By', ['plan', 'service']) === 'service',
		roundsSeatPrices: call.flag('options.roundSeatPrices', 'Round Seat Prices'),
		statementFrom: hasStatement ? call.text('options.statementFrom') : undefined,
	};
}
