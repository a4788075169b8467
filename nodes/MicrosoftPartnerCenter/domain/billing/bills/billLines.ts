import { groupBy } from '../../../plumbing/common/groupBy';
import { byText, oneLine } from '../../../plumbing/common/text';
import { KINDS, type Kind } from '../lines/kinds';
import type { BillLine } from './billLine';
import { itemOf, type Charge } from './charge';
import { priceOfCredits, type Charged } from './credits';
import type { Priced } from './priced';
import { costOf, priceOf, type Pricing } from './pricing';
import { eventsOf, isRefund, natureOf, type SeatCharge } from './seatEvents';

export interface LineSettings extends Pricing {
	earnedCredits: Charged['earnedCredits'];
	/** Whether a comparison needs the price of each of Azure's services. */
	pricesServices: boolean;
	splitsAzure?: boolean;
	roundsSeatPrices?: boolean;
}

/** A seat change's refund and charge have one key. An upgrade's do not, and neither have a trial and what follows it. */
function lineKeyOf(charge: Charge, { splitsAzure }: LineSettings): string {
	const { kind, chargeType, from, to, seats, resellerId, product } = charge;
	if (kind === 'azure') return JSON.stringify([resellerId, splitsAzure && product]);
	const side = seats && natureOf(charge) !== 'seatChange' && isRefund(charge as SeatCharge);
	return JSON.stringify([chargeType, from, to, seats?.isTrial, side, resellerId]);
}

/** Azure's lines go by their plan, and perhaps their service. A credit for one of its meters goes by that. */
function namesOf(
	charges: Charge[],
	{ splitsAzure }: LineSettings,
): Pick<BillLine, 'name' | 'productName'> {
	const [{ kind, credit, name, product }] = charges;
	const firstOf = (read: (charge: Charge) => string): string =>
		oneLine(charges.map(read).sort()[0]);
	const own = firstOf((one) => one.name || one.subscriptionName || 'Charge');
	if (kind !== 'azure') return { name: own, productName: own };
	const plan = firstOf((one) => one.subscriptionName || 'Azure plan');
	const service = splitsAzure && (oneLine(product) || 'Other services');
	const isOfOneMeter = credit && charges.every((one) => one.name === name);
	return {
		name: isOfOneMeter ? own : service ? `${plan}: ${service}` : plan,
		productName: service || 'Azure plan',
	};
}

/** So every customer with one rule sees one price for a seat, however many seats it has. */
function withSeatPriceRounded(priced: Priced, seats: number, currency: string): Priced {
	if (!priced.price) return priced;
	return { ...priced, price: priced.price.over(seats).roundIn(currency).times(seats) };
}

function lineOf(charges: Charge[], exact: Priced, settings: LineSettings): BillLine {
	const [first] = charges;
	const { credit, chargeType, subscriptionId, resellerId, currency } = first;
	const distinct = <Value>(read: (charge: Charge) => Value): Value[] =>
		[...new Set(charges.map(read))].sort();
	const seats =
		first.seats && eventsOf(charges as SeatCharge[]).reduce((sum, event) => sum + event.seats, 0);
	const priced =
		seats && settings.roundsSeatPrices ? withSeatPriceRounded(exact, seats, currency) : exact;
	const skus = distinct(({ sku }) => sku);
	return {
		item: `${credit ? 'credit' : ''}${itemOf(first)}`,
		kind: credit ? 'credit' : first.kind,
		chargeType,
		subscriptionId,
		resellerId,
		...namesOf(charges, settings),
		sku: first.kind === 'azure' && (!credit || skus.length > 1) ? '' : first.sku,
		nature: natureOf(first),
		seats,
		isTrial: first.seats?.isTrial ?? false,
		plan: distinct(({ term }) => term?.plan)[0],
		hasDiscount: charges.some(({ seats }) => seats?.hasDiscount),
		from: distinct(({ from }) => from)[0],
		to: distinct(({ to }) => to ?? '').at(-1) || undefined,
		cost: costOf(charges),
		priced,
		price: priced.price?.roundIn(currency),
	};
}

/** Each item's charges make some lines, and each of those gets its place on the bill. */
function linesOf(
	charges: Charge[],
	settings: LineSettings,
	make: (own: Charge[], ofItem: Charge[]) => BillLine,
): Array<{ line: BillLine; place: string }> {
	return [...groupBy(charges, itemOf).values()].flatMap((ofItem) =>
		[...groupBy(ofItem, (charge) => lineKeyOf(charge, settings))].map(([key, own]) => {
			const line = make(own, ofItem);
			const { kind, name, item, from, nature } = line;
			const place = [
				KINDS.indexOf(kind as Kind),
				name,
				item,
				from,
				Number(nature !== 'cycle'),
				key,
			];
			return { line, place: place.join('\n') };
		}),
	);
}

/** The lines of one customer in one currency: by kind, then by product and day. */
export function billLinesOf(all: Charge[], settings: LineSettings): BillLine[] {
	const charges = all.filter(({ credit }) => !credit);
	const charged = linesOf(charges, settings, (own, ofItem) => {
		const line = lineOf(own, priceOf(own, ofItem, settings), settings);
		if (line.kind === 'azure' && settings.pricesServices)
			line.services = [...groupBy(own, ({ product }) => product)].map(([name, ofService]) => [
				name,
				priceOf(ofService, ofItem, settings).price,
			]);
		return line;
	});
	const { earnedCredits, rules } = settings;
	const lines = charged
		.sort((one, other) => byText(one.place, other.place))
		.map(({ line }) => line);
	const credited = linesOf(
		all.filter(({ credit }) => credit),
		settings,
		(own) => lineOf(own, priceOfCredits(own, { lines, charges, earnedCredits }, rules), settings),
	);
	return [...charged, ...credited]
		.sort((one, other) => byText(one.place, other.place))
		.map(({ line }) => line);
}
