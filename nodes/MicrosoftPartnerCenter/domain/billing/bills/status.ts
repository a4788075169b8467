import { moneyInWords, type Money } from '../../../plumbing/common/money';
import { quote } from '../../../plumbing/common/problem';
import type { Billed } from './ledger';

export type Status = 'own' | 'review' | 'booked' | 'ready';

/** What the ledger says of the invoice as a whole. */
export interface Closing {
	invoiceId: string;
	replacedIds: string[];
	/** A payer who is in the ledger and on no line. */
	gonePayer?: string;
}

interface Standing {
	payer: string;
	currency: string;
	price?: Money;
	isOwn: boolean;
	isHeld: boolean;
	billed?: Billed;
}

function rowToAdd({ payer, currency }: Standing, { invoiceId }: Closing, amount: Money): string {
	return `add a row to the ledger with the invoiceId ${invoiceId}, the payer ${quote(payer)}, the currency ${currency} and the price ${amount.toNumber()}`;
}

function doubtsOfLedger(bill: Standing, billed: Billed, closing: Closing): string[] {
	const money = (amount: Money): string => moneyInWords(amount, bill.currency);
	const doubts = billed.open.map(
		({ price, invoiceId }) =>
			`Its booking of ${money(price)} for the invoice ${invoiceId} was begun and not confirmed. Look for it in your accounts. If it is there, set its state in the ledger to booked. If not, delete that row and run again.`,
	);
	const difference = bill.price?.minus(billed.sum);
	if (!difference || difference.sign === 0) return doubts;
	return [
		...doubts,
		`${money(billed.sum)} is billed already, for ${billed.invoiceIds.join(' and ')}. ${difference.sign < 0 ? 'Credit' : 'Charge'} the difference of ${money(difference.size)}, and ${rowToAdd(bill, closing, difference)}.`,
	];
}

/** The same money may be in the books under another invoice or payer. */
function doubtsWithoutRow(bill: Standing, closing: Closing): string[] {
	const { invoiceId, replacedIds, gonePayer } = closing;
	const cause =
		replacedIds.length > 0
			? `${invoiceId} replaces ${replacedIds.join(' and ')}`
			: gonePayer && `The ledger has the payer ${quote(gonePayer)}, who is on no line now`;
	if (!cause || bill.billed) return [];
	const cure = bill.price
		? ` Book it by hand if it is not, and ${rowToAdd(bill, closing, bill.price)}.`
		: '';
	return [`${cause}, so this bill may be in your accounts already.${cure}`];
}

/** Only a bill that is `ready` may be booked without a person. `doubts` add to its review. */
export function statusOf(bill: Standing, closing: Closing): { status: Status; doubts: string[] } {
	const { billed, price } = bill;
	if (bill.isOwn) return { status: 'own', doubts: [] };
	const doubts = billed ? doubtsOfLedger(bill, billed, closing) : doubtsWithoutRow(bill, closing);
	if (doubts.length > 0) return { status: 'review', doubts };
	if (billed && price) return { status: 'booked', doubts };
	if (bill.isHeld) return { status: 'review', doubts };
	return { status: price?.sign === 0 ? 'booked' : 'ready', doubts };
}
