import { groupBy } from '../../../plumbing/common/groupBy';
import { decimalsOf } from '../../../plumbing/common/money';
import { byText, detached } from '../../../plumbing/common/text';
import { dayIn } from '../totals/dimensions';
import { Fraction } from '../fraction';
import type { Batches } from '../lines';
import type { Party } from '../lines/owners';
import { OWNER_COLUMNS, Owners } from '../lines/owners';
import { positionOf, RawFieldReader, textOf } from '../rawFields';

const MOST_DRIVERS = 3;
const PLACE = [
	'EntitlementId',
	'EntitlementDescription',
	'MeterCategory',
	'ResourceGroup',
	'ResourceLocation',
];
const COLUMNS = [
	...OWNER_COLUMNS,
	...PLACE,
	'ResourceURI',
	'UsageDate',
	'BillingCurrency',
	'BillingPreTaxTotal',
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

interface Place {
	names: string[];
	rise: number;
	riseByResource: Map<string, number>;
}

/** Azure's resource groups and ids come in either letter case, so they are shown in lower case. */
function driverOf({ names, rise, riseByResource }: Place, currency: string): Driver {
	const [id, name, service, group, region] = names.map((one) => one || null);
	const [[resource]] = [...riseByResource].sort(
		([one, first], [other, second]) => second - first || byText(one, other),
	);
	return {
		azureSubscription: name ?? id?.toLowerCase() ?? null,
		service,
		resourceGroup: group?.toLowerCase() ?? null,
		region,
		aboveUsual: Fraction.of(rise).round(decimalsOf(currency)),
		resource: resource || null,
	};
}

/** Reads the lines again, and keeps only those of the customers and days that are asked about. */
export async function findDrivers(
	periods: Batches[],
	owners: Owners,
	inquiries: Inquiry[],
): Promise<Map<Inquiry, Driver[]>> {
	const byOwner = groupBy(inquiries, ({ owner }) => owner);
	const places = new Map(inquiries.map((inquiry) => [inquiry, new Map<string, Place>()]));
	const [ofOwner, whole] = [RawFieldReader.of(OWNER_COLUMNS), RawFieldReader.of(COLUMNS)];

	function add(text: string, asked: Inquiry[]): void {
		const { names, values } = whole.read(text);
		const cell = (column: string): string => textOf(values[positionOf(names, column)]).trim();
		const inquiry = asked.find(
			({ currency }) => currency === cell('BillingCurrency').toUpperCase(),
		);
		const day = dayIn(cell('UsageDate')) ?? '';
		if (!inquiry || (day !== inquiry.peakDay && !inquiry.usualDays.includes(day))) return;

		const rise =
			Number(cell('BillingPreTaxTotal')) *
			(day === inquiry.peakDay ? 1 : -1 / inquiry.usualDays.length);
		const [key, resource] = [
			JSON.stringify(PLACE.map(cell)).toLowerCase(),
			detached(cell('ResourceURI').toLowerCase()),
		];
		const own = places.get(inquiry) as Map<string, Place>;
		const place = own.get(key) ?? {
			names: PLACE.map((column) => detached(cell(column))),
			rise: 0,
			riseByResource: new Map<string, number>(),
		};
		own.set(key, place);
		place.rise += rise;
		place.riseByResource.set(resource, (place.riseByResource.get(resource) ?? 0) + rise);
	}

	for (const batches of periods)
		for await (const batch of batches)
			for (const { text } of batch) {
				const asked = byOwner.get(owners.ownerOf(owners.note(ofOwner.read(text))));
				if (asked) add(text, asked);
			}

	return new Map(
		[...places].map(([inquiry, own]) => [
			inquiry,
			[...own.values()]
				.map((place) => driverOf(place, inquiry.currency))
				.filter(({ aboveUsual }) => aboveUsual > 0)
				.sort((one, other) => other.aboveUsual - one.aboveUsual)
				.slice(0, MOST_DRIVERS),
		]),
	);
}
