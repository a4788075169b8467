import { groupBy } from '../../../plumbing/common/groupBy';
import { byText } from '../../../plumbing/common/text';
import { Grouping, MONEY, type Group } from '../lines/grouping';
import type { Batches } from '../lines/line';
import { Owners, type Party } from '../lines/owners';
import { chargeFactsOf, referenceOf, type Charge, type ChargeFacts } from './charge';

/** What keeps Azure's lines apart. All else about them is added up, or a million meters would be a million charges. */
export interface AzureDetail {
	namesProduct: (charge: ChargeFacts) => boolean;
	/** Days with one answer have the same rules. */
	periodOf: (day?: string) => number;
	byService: boolean;
	/** Retail prices need to know which meters had the partner earned credit. */
	hasRetail: boolean;
}

interface Gathered extends ChargeFacts {
	/** Of each line with seats. */
	references?: string[];
}

export interface InvoiceCharges {
	owners: Owners;
	byOwner: Map<Party, Charge[]>;
	/** The one in which most of its lines begin, such as "2026-11". */
	month?: string;
	currencies: string[];
	/** The partner earned credits that each meter's usage has, whoever's it is. */
	earnedCredits: Map<string, Set<number | null>>;
	/** For checking against the invoice's total. */
	groups: Array<Group<unknown>>;
}

export const meterOf = ({ sku, name }: ChargeFacts): string => `${sku} ${name}`;

const isUsage = ({ kind, credit }: ChargeFacts): boolean => kind === 'azure' && !credit;

function keyOf(charge: ChargeFacts, { namesProduct, periodOf, byService }: AzureDetail): string {
	if (!isUsage(charge)) return JSON.stringify(Object.values(charge));
	const { subscriptionId, subscriptionName, resellerId, earnedCredit, from, product } = charge;
	const isNamed = namesProduct(charge);
	const detail = isNamed ? `${meterOf(charge)}\0${product}` : byService ? product : '';
	return `${subscriptionId} ${resellerId} ${earnedCredit} ${periodOf(from)} ${subscriptionName}\0${detail}`;
}

/** A credit can be for any earlier month. Of two months with as many lines, it is the later. */
function monthOf(groups: Array<Group<Gathered>>): string | undefined {
	const dated = groups.filter(({ facts }) => facts.from);
	const charged = dated.filter(({ facts }) => !facts.credit);
	const months = [
		...groupBy(charged.length > 0 ? charged : dated, ({ facts }) => facts.from?.slice(0, 7)),
	].map(([month = '', own]) => ({
		month,
		count: own.reduce((sum, { lineCount }) => sum + lineCount, 0),
	}));
	months.sort((one, other) => other.count - one.count || byText(other.month, one.month));
	return months.at(0)?.month;
}

function absorb(charge: Gathered, { from, to, references }: Gathered): void {
	if (from && !(charge.from && charge.from < from)) charge.from = from;
	if (to && !(charge.to && charge.to > to)) charge.to = to;
	references?.forEach((reference) => charge.references?.push(reference));
}

function chargeOf({ facts, currency, sums }: Group<Gathered>): Charge {
	const count = new Set(facts.references?.map((reference, index) => reference || index)).size;
	return { ...facts, currency, cost: sums[0], count };
}

/** Adds an invoice's lines up, to one charge for all that a bill need not tell apart. */
export async function readCharges(
	lines: Batches,
	detail: AzureDetail,
	{ isOwnFile } = { isOwnFile: false },
): Promise<InvoiceCharges> {
	const earnedCredits: InvoiceCharges['earnedCredits'] = new Map();
	const grouping = new Grouping<Gathered>(
		{
			need: 'a bill',
			money: MONEY.reconciliation,
			columns: isOwnFile ? [] : ['ChargeType'],
			read(line) {
				const charge = chargeFactsOf(line);
				if (detail.hasRetail && isUsage(charge)) {
					const meter = meterOf(charge);
					earnedCredits.set(
						meter,
						(earnedCredits.get(meter) ?? new Set()).add(charge.earnedCredit),
					);
				}
				const facts = charge.seats ? { ...charge, references: [referenceOf(line)] } : charge;
				return { key: keyOf(charge, detail), facts };
			},
			absorb,
		},
		new Owners(isOwnFile),
	);
	const groups = (await grouping.addAll(lines)).finish();
	const byOwner = [...groupBy(groups, ({ party }) => party as Party)].map(
		([owner, own]) => [owner, own.map(chargeOf)] as const,
	);
	return {
		owners: grouping.owners,
		byOwner: new Map(byOwner),
		month: monthOf(groups),
		currencies: [...new Set(groups.map(({ currency }) => currency))].sort(),
		earnedCredits,
		groups,
	};
}
