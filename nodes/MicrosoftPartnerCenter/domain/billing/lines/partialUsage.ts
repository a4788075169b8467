import { groupBy } from '../../../plumbing/common/groupBy';
import { Money, moneyInWords } from '../../../plumbing/common/money';
import { attempt, Problem } from '../../../plumbing/common/problem';
import { customerInWords } from '../../../plumbing/common/text';
import { findOwner, type LineCustomer } from './customerLines';
import { Grouping, MONEY, type Group } from './grouping';
import { isCredit, productKindOf } from './kinds';
import type { Batches } from './line';
import { Owners, type Party } from './owners';

/** Rounding can make whole usage this much lower than the invoice. */
const LEAST_SHARE = 0.99;
const ROUNDING_A_LINE = 0.01;
const ONE_GROUP = { key: '', facts: null };

type Sums = Array<Group<null>>;

const sumOf = (groups: Sums): Money => Money.sum(groups.map(({ sums: [sum] }) => sum));

function requireCovered(billed: Sums, used: Money, whose?: string): void {
	const [due, [{ currency }]] = [sumOf(billed), billed];
	const lineCount = billed.reduce((count, group) => count + group.lineCount, 0);
	const isWithinRounding = due.minus(used).compare(lineCount * ROUNDING_A_LINE) <= 0;
	if (isWithinRounding || used.compare(due.times(LEAST_SHARE)) >= 0) return;
	throw new Problem(
		`The invoice's daily usage is still partial: ${whose ? `that of ${whose}` : 'it'} comes to ${moneyInWords(used, currency)}, and the invoice's Azure lines to ${moneyInWords(due, currency)}`,
		"Microsoft can take two weeks after the month to complete it. Try again later, or turn on the option 'Accept Partial Usage'.",
	);
}

/** One customer's missing days would not show in the sum of many. Usage that names nobody may be anybody's. */
function requireWhole(billed: Sums, used: Sums, owners: Owners, wanted?: Party): void {
	const byOwner = groupBy(used, ({ party }) => party);
	const unnamed = sumOf(used.filter(({ party }) => !party?.isTenantId));
	if (!wanted) requireCovered(billed, sumOf(used));
	for (const group of billed) {
		const party = group.party as Party;
		if (!party.isTenantId || (wanted ?? party) !== party) continue;
		const whose = customerInWords(owners.describe(party));
		requireCovered([group], sumOf(byOwner.get(party) ?? []).plus(unnamed), whose);
	}
}

/**
 * Passes an invoice's daily usage on, and fails at its end if it is less than the invoice charges for Azure.
 * Microsoft gives no other sign that lines are missing.
 */
export async function* checkedAgainstInvoice(
	usage: Batches,
	reconciliation: Batches,
	customer?: LineCustomer,
): Batches {
	const [owners, need] = [new Owners(), 'the check for partial usage'];
	const azure = new Grouping<null>(
		{
			need,
			money: MONEY.reconciliation,
			read: (line) => (productKindOf(line) === 'azure' && !isCredit(line) ? ONE_GROUP : undefined),
		},
		owners,
	);
	const daily = new Grouping({ need, money: MONEY.usage, read: () => ONE_GROUP }, owners);
	// Microsoft makes both exports side by side.
	const invoice = attempt(async () => (await azure.addAll(reconciliation)).finish().length > 0);
	async function hasAzure(): Promise<boolean> {
		const read = await invoice;
		if (read.ok) return read.value;
		throw new Problem(
			`It is not known whether the daily usage is whole. ${read.problem.message}`,
			`${read.problem.cure} To go without this check, turn on the option 'Accept Partial Usage'.`,
			read.problem.facts,
		);
	}

	for await (const batch of usage) {
		if (await hasAzure()) for (const line of batch) daily.add(line);
		yield batch;
	}
	if (!(await hasAzure())) return;
	const wanted = customer && findOwner(owners, customer);
	if (customer && !wanted) return;
	const used = groupBy(daily.finish(), ({ currency }) => currency);
	for (const [currency, billed] of groupBy(azure.finish(), (group) => group.currency))
		requireWhole(billed, used.get(currency) ?? [], owners, wanted);
}
