import { groupBy } from '../../../plumbing/common/groupBy';
import type { Row } from '../../../plumbing/common/json';
import { asText } from '../../../plumbing/common/json';
import { attempt, Problem } from '../../../plumbing/common/problem';
import { byText, customerInWords } from '../../../plumbing/common/text';
import type { LineCustomer } from '../lines/customerLines';
import { findOwner } from '../lines/customerLines';
import { exactSum } from '../decimalSum';
import type { InvoiceFigures } from '../lines/invoiceCheck';
import { invoiceTaxRate } from '../lines/invoiceCheck';
import type { Files } from '../lines';
import type { OwnerFields } from '../lines/owners';
import { markOfOwner } from '../lines/owners';
import type { BillLine } from './billLines';
import { billLineRow, billLinesOf } from './billLines';
import type { Charge } from './charge';
import type { AzureDetail } from './chargeBook';
import { ChargeBook } from './chargeBook';
import { changesBetween } from './comparison';
import { costOf } from './pricing';
import { RuleBook } from './ruleBook';

/** Each bill has the list, so a long one would be repeated thousands of times. */
const MOST_UNUSED_RULES = 50;

export interface BillRequest {
	files: Files;
	previousFiles?: Files;
	rules: RuleBook;
	customer?: LineCustomer;
	invoice?: InvoiceFigures;
}

function priceOfBill(lines: BillLine[]): number | null {
	return lines.some(({ price }) => price === undefined)
		? null
		: exactSum(lines.map(({ price = 0 }) => price));
}

function shortened(names: string[]): string[] {
	const more = names.length - MOST_UNUSED_RULES;
	return more > 0 ? [...names.slice(0, MOST_UNUSED_RULES), `and ${more} more`] : names;
}

function comparisonOf(before: BillLine[], now: BillLine[], currency: string): Row {
	const previousPrice = priceOfBill(before);
	return {
		previousPrice,
		changes:
			previousPrice === null || priceOfBill(now) === null
				? null
				: changesBetween(before, now, currency),
	};
}

/** Why a person should see the bill before the customer does. */
function reviewOf(owner: OwnerFields, lines: Row[]): string | null {
	const reasons = [
		...(owner.owner === 'unknown' ? ['Microsoft does not say which customer this is.'] : []),
		...lines.flatMap(({ description, problem, isBelowCost }) => {
			const reason = asText(problem) ?? (isBelowCost && 'It sells below cost.');
			return reason ? `${asText(description)}: ${reason}` : [];
		}),
	];
	return reasons.length > 0
		? [`${customerInWords(owner) ?? 'Your own costs'}:`, ...reasons].join('\n')
		: null;
}

function billOf(owner: OwnerFields, currency: string, charges: Charge[], lines: BillLine[]): Row {
	const [cost, price] = [costOf(charges), priceOfBill(lines)];
	const rows = lines.map((line) => billLineRow(line, currency));
	return {
		...owner,
		currency,
		cost,
		price,
		profit: price === null ? null : exactSum([price, -cost]),
		isComplete: price !== null,
		review: reviewOf(owner, rows),
		lines: rows,
	};
}

/** By each owner's mark. */
async function previousCharges(files: Files, detail: AzureDetail): Promise<Map<string, Charge[]>> {
	const book = await attempt(async () => await new ChargeBook(detail).addAll(files));
	if (book.ok)
		return new Map([...book.value.byOwner()].map(([party, own]) => [markOfOwner(party), own]));
	const { message, cure, facts } = book.problem;
	throw new Problem(
		`The invoice in 'Compare With Invoice' cannot be read. ${message}`,
		cure,
		facts,
	);
}

/** One row for each owner and currency, in the order of their names. */
export async function customerBills({
	files,
	previousFiles,
	rules,
	customer,
	invoice,
}: BillRequest): Promise<Row[]> {
	const detail = {
		namesProduct: rules.namesProduct,
		periodOf: rules.periodOf,
		byService: previousFiles !== undefined,
	};
	const book = await new ChargeBook(detail).addAll(files);
	const checked = invoice && { invoiceTaxRate: invoiceTaxRate(book.totals(), invoice) };
	const charges = book.byOwner();
	rules.requireDistinct([...charges.keys()]);
	const unusedRules = shortened(rules.unusedBy([...charges.keys()]));
	const wanted = customer && findOwner(book.owners, customer);
	const previous = previousFiles && (await previousCharges(previousFiles, detail));

	const bills = [...charges]
		.filter(([party]) => !customer || party === wanted)
		.flatMap(([party, all]) => {
			const [owner, ownRules] = [book.owners.describe(party), rules.of(party)];
			return [...groupBy(all, ({ currency }) => currency)].map(([currency, own]) => {
				const now = billLinesOf(own, ownRules, detail);
				const before = (previous?.get(markOfOwner(party)) ?? []).filter(
					(one) => one.currency === currency,
				);
				const bill = {
					...billOf(owner, currency, own, now),
					reference: ownRules.reference,
					unusedRules,
					...checked,
					...(previous && comparisonOf(billLinesOf(before, ownRules, detail), now, currency)),
				};
				return {
					bill,
					place: [owner.owner, owner.customerName, markOfOwner(party), currency].join('\n'),
				};
			});
		});
	return bills.sort((one, other) => byText(one.place, other.place)).map(({ bill }) => bill);
}
