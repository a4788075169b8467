import { createHash } from 'node:crypto';

import { groupBy } from '../../../plumbing/common/groupBy';
import { byText, customerInWords } from '../../../plumbing/common/text';
import { markOfOwner, type OwnerFields, type Party } from '../lines/owners';
import type { BillLine } from './billLine';
import { billLinesOf, type LineSettings } from './billLines';
import { feeLinesOf } from './fees';
import { FEE_OF_STRANGER, UNKNOWN_OWNER } from './holds';
import type { InvoiceCharges } from './invoiceCharges';
import type { RuleBook } from './rules/ruleBook';
import type { StrayRules } from './rules/strayRules';

export interface PayerSettings extends Omit<LineSettings, 'rules' | 'earnedCredits'> {
	rules: RuleBook;
	billsReference?: boolean;
	strays?: StrayRules;
}

/** One customer's lines on one bill. */
export interface Share {
	party: Party;
	owner: OwnerFields;
	payer: string;
	currency: string;
	reference?: string;
	/** Whose reference it is, where that is not the customer's. */
	resellerId?: string;
	lines: BillLine[];
	doubts: string[];
}

/** The payer of the lines that name nobody. */
const PARTNER = 'partner';
const ID_PART_LENGTH = 10;

/** It fits QuickBooks' document number, and begins with the invoice's for whoever looks it up. */
export function billIdOf(invoiceId: string, payer: string, currency: string): string {
	const invoice = invoiceId.toUpperCase();
	const hash = createHash('sha256').update(
		JSON.stringify([invoice, payer.toLowerCase(), currency]),
	);
	const mark = hash.digest().readBigUInt64BE().toString(36).padStart(ID_PART_LENGTH, '0');
	const start = invoice.replace(/[^A-Z\d]/g, '').slice(-ID_PART_LENGTH);
	return `${start}-${mark.slice(-ID_PART_LENGTH).toUpperCase()}`;
}

function sharesOfParty(party: Party, invoice: InvoiceCharges, settings: PayerSettings): Share[] {
	const { rules, billsReference, strays } = settings;
	const [own, charges] = [rules.of(party), invoice.byOwner.get(party) ?? []];
	const owner = invoice.owners.describe(party);
	owner.customerName ??= own.rules.find(({ fee }) => fee?.customerName)?.fee?.customerName ?? null;
	const byCurrency = groupBy(charges, ({ currency }) => currency);
	const charged = [...byCurrency].flatMap(([currency, some]) =>
		billLinesOf(some, { ...settings, rules: own, earnedCredits: invoice.earnedCredits }).map(
			(line) => [currency, line] as const,
		),
	);
	const fees = feeLinesOf(own.rules, invoice, [...byCurrency.keys()].sort());
	const isStranger = charges.length === 0 && !party.id;
	const doubts = [
		isStranger ? FEE_OF_STRANGER : owner.owner === 'unknown' && UNKNOWN_OWNER,
		charges.length > 0 && strays?.doubtAboutCustomer(party, own),
	].flatMap((doubt) => doubt || []);

	// A fee has no reseller. It goes where all of its customer's other lines go.
	const resellers = [...new Set(charges.map(({ resellerId }) => resellerId))];
	const paysThrough = ({
		resellerId = resellers.length === 1 ? resellers[0] : '',
	}: BillLine): string =>
		billsReference &&
		!own.reference &&
		owner.owner !== 'partner' &&
		rules.referenceOfReseller(resellerId)
			? resellerId
			: '';
	const shares = groupBy(
		[...charged, ...fees],
		([currency, line]) => `${currency} ${paysThrough(line)}`,
	);
	return [...shares.values()].map((entries) => {
		const [[currency, first]] = entries;
		const resellerId = paysThrough(first) || undefined;
		const reference = resellerId ? rules.referenceOfReseller(resellerId) : own.reference;
		const payer = (billsReference && reference) || markOfOwner(party).trim() || PARTNER;
		const lines = entries.map(([, line]) => ({ ...line, customerName: owner.customerName }));
		return { party, owner, payer, currency, reference, resellerId, lines, doubts };
	});
}

export const keyOfBill = ({ payer, currency }: { payer: string; currency: string }): string =>
	`${payer.toLowerCase()} ${currency}`;

/** The shares of each bill, in the order of their customers' names. */
export function sharesByBill(
	invoice: InvoiceCharges,
	settings: PayerSettings,
): Map<string, Share[]> {
	const placeOf = ({ owner, party, currency }: Share): string =>
		[owner.owner, owner.customerName, markOfOwner(party), currency].join('\n');
	const shares = [...invoice.byOwner.keys()]
		.flatMap((party) => sharesOfParty(party, invoice, settings))
		.map((share) => ({ share, place: placeOf(share) }))
		.sort((one, other) => byText(one.place, other.place))
		.map(({ share }) => share);
	return groupBy(shares, keyOfBill);
}

/** On a bill for several customers, each line says whose it is. */
export function linesNamingCustomers(shares: Share[]): BillLine[] {
	return shares.flatMap(({ owner, party, lines }) =>
		lines.map((line) => ({
			...line,
			item: `${markOfOwner(party)} ${line.item}`,
			name: `${customerInWords(owner)}: ${line.name}`,
		})),
	);
}
