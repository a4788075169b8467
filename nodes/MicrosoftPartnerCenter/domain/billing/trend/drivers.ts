import { groupBy } from '../../../plumbing/common/groupBy';
import { Money } from '../../../plumbing/common/money';
import { byText } from '../../../plumbing/common/text';
import { Grouping, MONEY, type Group } from '../lines/grouping';
import type { Batches } from '../lines/line';
import type { Owners, Party } from '../lines/owners';

const MOST_DRIVERS = 3;
const PLACE = [
	'EntitlementId',
	'EntitlementDescription',
	'MeterCategory',
	'ResourceGroup',
	'ResourceLocation',
];

export type Driver = {
	azureSubscription: string | null;
	service: string | null;
	resourceGroup: string | null;
	region: string | null;
	aboveUsual: number;
	resource: string | null;
};

/** One customer's rise in one currency: its peak day, against the average of the days that the usual is from. */
export interface Inquiry {
	owner: Party;
	currency: string;
	peakDay: string;
	usualDays: string[];
}

/** One resource's use, on the peak day or on the usual ones. */
interface Use {
	inquiry: Inquiry;
	place: string[];
	resource: string;
	isPeak: boolean;
}

const placeOf = ({ place }: Use): string => JSON.stringify(place).toLowerCase();

function riseOf(uses: Array<Group<Use>>): Money {
	return Money.sum(
		uses.map(({ facts: { isPeak, inquiry }, sums: [sum] }) =>
			isPeak ? sum : sum.over(-inquiry.usualDays.length),
		),
	);
}

/** Azure's resource groups and ids come in either letter case, so they are shown in lower case. */
function driverOf(uses: Array<Group<Use>>): Driver {
	const [{ currency, facts }] = uses;
	const [id, name, service, group, region] = facts.place.map((one) => one || null);
	const [{ resource }] = [...groupBy(uses, (use) => use.facts.resource)]
		.map(([resource, own]) => ({ resource, rise: riseOf(own) }))
		.sort((one, other) => other.rise.compare(one.rise) || byText(one.resource, other.resource));
	return {
		azureSubscription: name ?? id?.toLowerCase() ?? null,
		service,
		resourceGroup: group?.toLowerCase() ?? null,
		region,
		aboveUsual: riseOf(uses).roundIn(currency).toNumber(),
		resource: resource || null,
	};
}

function largestOf(uses: Array<Group<Use>>): Driver[] {
	return [...groupBy(uses, ({ facts }) => placeOf(facts)).values()]
		.map(driverOf)
		.filter(({ aboveUsual }) => aboveUsual > 0)
		.sort((one, other) => other.aboveUsual - one.aboveUsual)
		.slice(0, MOST_DRIVERS);
}

/** Reads the lines again, and keeps only those of the customers and days that are asked about. */
export async function findDrivers(
	periods: Batches[],
	owners: Owners,
	inquiries: Inquiry[],
): Promise<Map<Inquiry, Driver[]>> {
	const byOwner = groupBy(inquiries, ({ owner }) => owner);
	const grouping = new Grouping<Use>(
		{
			need: 'a trend',
			money: MONEY.usage,
			read(line, party) {
				const inquiry = byOwner
					.get(owners.ownerOf(party as Party))
					?.find(({ currency }) => currency === line.text(MONEY.usage.currency).toUpperCase());
				if (!inquiry) return undefined;
				const day = line.day('UsageDate') ?? '';
				const isPeak = day === inquiry.peakDay;
				if (!isPeak && !inquiry.usualDays.includes(day)) return undefined;
				const place = PLACE.map((column) => line.text(column));
				const facts = { inquiry, place, resource: line.text('ResourceURI').toLowerCase(), isPeak };
				return { key: `${isPeak} ${placeOf(facts)} ${facts.resource}`, facts };
			},
		},
		owners,
	);
	for (const batches of periods) await grouping.addAll(batches);
	const uses = groupBy(grouping.finish(), ({ facts }) => facts.inquiry);
	return new Map(inquiries.map((inquiry) => [inquiry, largestOf(uses.get(inquiry) ?? [])]));
}
