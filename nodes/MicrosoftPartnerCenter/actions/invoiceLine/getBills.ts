import { customerBills } from '../../domain/billing/bills/bills';
import { FILES_AT_A_TIME } from '../../domain/billing/bills/chargeBook';
import type { Rule } from '../../domain/billing/bills/priceRules';
import { defaultRule, parseRules } from '../../domain/billing/bills/priceRules';
import { RuleBook } from '../../domain/billing/bills/ruleBook';
import { readPercent } from '../../domain/billing/bills/rules/cells';
import { NO_LINES_OF_CUSTOMER } from '../../domain/billing/lines/customerLines';
import type { Files } from '../../domain/billing/lines';
import type { Row } from '../../plumbing/common/json';
import { asRow } from '../../plumbing/common/json';
import { unwrap } from '../../plumbing/common/problem';
import { parseId } from '../../plumbing/input/ids';
import { Call } from '../call';
import { optionsField } from '../fields';
import type { Operation } from '../operation';
import { fileSource, readLineCustomer, readTimeLimit } from './fetchLines';
import { billedInvoiceField, lineFilters, timeLimitOption } from './fields';
import { readInvoiceFigures } from './invoiceFigures';
import { sumCheckOptions } from './totalsOptions';

/** An expression that finds nothing must not pass for a field that was left blank. */
function readDefaultRule(call: Call): Rule | undefined {
	const value = call.value('defaultMarkup');
	if (typeof value === 'string' && value.trim() === '') return undefined;
	return defaultRule(readPercent(value ?? 'nothing', 'Default Markup'));
}

function readPreviousId(options: Row): string | undefined {
	const { compareWithInvoiceId } = { compareWithInvoiceId: '', ...options };
	return compareWithInvoiceId === ''
		? undefined
		: unwrap(parseId('invoiceId', compareWithInvoiceId));
}

export const getBills: Operation = {
	effect: 'reads',
	fields: [
		billedInvoiceField,
		{
			displayName: 'Default Markup',
			name: 'defaultMarkup',
			type: 'string',
			default: '',
			placeholder: 'e.g. 15%',
			description:
				"The percentage that you add to Microsoft's price where no price rule applies. While it is blank, such a line has no price.",
		},
		{
			displayName: 'Price Rules',
			name: 'priceRules',
			type: 'json',
			default: '[]',
			hint: "The rows of your sheet or data table, e.g. {{ $('Price rules').all() }}",
			description:
				'Each row can have the columns customer, product, term, from and reference, and one of markup, margin, monthlyPrice and retailMarkup',
		},
		lineFilters,
		optionsField([
			{
				displayName: 'Compare With Invoice',
				name: 'compareWithInvoiceId',
				type: 'string',
				default: '',
				placeholder: 'e.g. G012345678',
				description: 'An earlier invoice. Each bill then says what has changed since that one.',
			},
			...sumCheckOptions,
			timeLimitOption,
		]),
	],
	oneAtATime: true,
	async *run(call) {
		const [invoiceId, options, timeLimit] = [
			call.id('invoiceId'),
			asRow(call.value('options', {})),
			readTimeLimit(call),
		];
		const previousId = readPreviousId(options);
		const rules = new RuleBook(
			await parseRules(call.value('priceRules'), call.context.getTimezone()),
			readDefaultRule(call),
		);
		const filesOf = (id: string): Files =>
			fileSource(
				call,
				{
					dataset: 'reconciliation',
					state: 'billed',
					timeLimit,
					// The bills refuse that themselves, as the usual advice names an option that is not here.
					mayBeEmpty: true,
					body: { invoiceId: id, attributeSet: 'full' },
				},
				{ atOnce: FILES_AT_A_TIME },
			)();
		const customer = readLineCustomer(call);
		const bills = await customerBills({
			files: filesOf(invoiceId),
			previousFiles: previousId ? filesOf(previousId) : undefined,
			rules,
			customer,
			invoice: readInvoiceFigures(options),
		});
		if (bills.length === 0) call.notice(NO_LINES_OF_CUSTOMER);
		for (const bill of bills) yield { invoiceId, ...bill };
	},
};
