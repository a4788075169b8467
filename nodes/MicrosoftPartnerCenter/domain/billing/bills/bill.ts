import type { Row } from '../../../plumbing/common/json';
import { moneyInWords, type Money } from '../../../plumbing/common/money';
import { customerInWords, oneLine } from '../../../plumbing/common/text';
import type { OwnerFields } from '../lines/owners';
import { billLineRow, type BillLine } from './billLine';
import { changesBetween, type BillChange } from './comparison';
import { NO_REFERENCE, priceOfBill, reasonsOfLines, reasonsOfSum } from './holds';
import type { Billed } from './ledger';
import { billIdOf, linesNamingCustomers, type Share } from './payers';
import { costOf } from './pricing';
import { statusOf, type Closing, type Status } from './status';

/** What one payer owes in one currency. */
export interface Bill {
	billId: string;
	payer: string;
	/** Whom it is for, in words. */
	title: string;
	owner: OwnerFields;
	currency: string;
	reference?: string;
	lines: BillLine[];
	price?: Money;
	status: Status;
	reasons: string[];
	billed?: Billed;
	comparison?: { previousPrice?: Money; changes?: BillChange[] };
}

export interface BillParts {
	/** None for a payer who is only in the ledger. */
	shares: Share[];
	/** The same of the invoice to compare with. */
	before?: Share[];
	billed?: Billed;
}

const NOBODY = {
	customerId: null,
	customerName: null,
	customerDomain: null,
	owner: 'customer',
} as const;
const MOST_NAMES = 3;
const STATUS_WORDS = {
	own: 'These are your own costs.',
	review: 'A person must see it first.',
	booked: 'Nothing is left to book.',
	ready: 'It is ready to book.',
};

function titleOf(shares: Share[], payer: string): string {
	const resellerId = shares.find((share) => share.resellerId)?.resellerId;
	if (resellerId) return `Reseller ${resellerId}`;
	const names = shares.map(({ owner }) => customerInWords(owner) ?? 'Your own costs');
	const more = names.splice(MOST_NAMES).length;
	return names.join(', ') + (more > 0 ? ` and ${more} more` : '') || `The payer ${oneLine(payer)}`;
}

export function billOf(
	{ shares, before, billed }: BillParts,
	closing: Closing,
	hasReferences: boolean,
): Bill {
	const { payer, currency } = shares[0] ?? billed;
	const reference = shares.at(0)?.reference;
	const isGathered = shares.length > 1 || shares.some(({ resellerId }) => resellerId);
	const namesCustomers = isGathered || (before?.length ?? 0) > 1;
	const linesOf = (some: Share[]): BillLine[] =>
		namesCustomers ? linesNamingCustomers(some) : some.flatMap(({ lines }) => lines);
	const [lines, old] = [linesOf(shares), before && linesOf(before)];
	const [price, previousPrice] = [priceOfBill(lines), old && priceOfBill(old)];
	const owner = shares.length === 1 && !isGathered ? shares[0].owner : NOBODY;
	const isOwn = owner.owner === 'partner';
	const holds = [
		...shares.flatMap((share) =>
			share.doubts.map((doubt) =>
				isGathered ? `${customerInWords(share.owner)}: ${doubt}` : doubt,
			),
		),
		...reasonsOfLines(lines, currency),
		...(isOwn ? [] : reasonsOfSum(lines, currency)),
		...(hasReferences && !reference && !isOwn && lines.length > 0 ? [NO_REFERENCE] : []),
	];
	const isHeld = holds.length > 0;
	const { status, doubts } = statusOf({ payer, currency, price, isOwn, isHeld, billed }, closing);
	const changes = old && price && previousPrice && changesBetween(old, lines, currency);
	return {
		billId: billIdOf(closing.invoiceId, payer, currency),
		title: titleOf(shares, payer),
		reasons: [...holds, ...doubts],
		comparison: old && { previousPrice, changes },
		...{ payer, owner, currency, reference, lines, price, status, billed },
	};
}

export function billRow(bill: Bill, invoiceId: string): Row {
	const { billId, payer, title, currency, lines, price, status, reasons, billed, comparison } =
		bill;
	const cost = costOf(lines);
	const amount = price
		? `comes to ${moneyInWords(price, currency)}`
		: `has no price, and costs you ${moneyInWords(cost, currency)}`;
	const sentence = `bill ${billId} for the invoice ${invoiceId} ${amount}.`;
	return {
		invoiceId,
		billId,
		payer,
		status,
		summary: `${title}: the ${sentence} ${STATUS_WORDS[status]}`,
		...bill.owner,
		currency,
		cost: cost.toNumber(),
		price: price?.toNumber() ?? null,
		profit: price?.minus(cost).toNumber() ?? null,
		alreadyBilled: billed?.sum.toNumber() ?? null,
		difference: (billed && price?.minus(billed.sum).toNumber()) ?? null,
		isComplete: price !== undefined,
		review: reasons.length > 0 ? [`${title}:`, ...reasons, `The ${sentence}`].join('\n') : null,
		lines: lines.map((line) => billLineRow(line, currency)),
		reference: bill.reference ?? null,
		...(comparison && {
			previousPrice: comparison.previousPrice?.toNumber() ?? null,
			changes:
				comparison.changes?.map((one) => ({ ...one, amount: one.amount.toNumber() })) ?? null,
		}),
	};
}
