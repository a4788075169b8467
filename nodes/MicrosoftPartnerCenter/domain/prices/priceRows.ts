import { Money } from '../../plumbing/common/money';
import { Problem, quote } from '../../plumbing/common/problem';
import { remembering } from '../../plumbing/common/remembering';
import { lettersOf } from '../../plumbing/common/text';
import { parseFileDate } from '../../plumbing/input/dates';
import { padSkuId } from '../../plumbing/input/offers';
import { monthsOf } from '../subscriptions/schedule';
import type { CsvRow } from '../../plumbing/common/csv';
import { damaged } from './limits';

const DECIMAL = /^\d{1,30}(\.\d{1,20})?(e[+-]?\d{1,2})?$/i;
/** A price that is worked out from the list's keeps these. */
export const PRICE_DECIMALS = 6;
const REQUIRED = ['ProductId', 'SkuId', 'Currency', 'UnitPrice'];
/** Where one of these is the last column, a cut inside it would give a wrong price. */
const SENSITIVE =
	/^(productid|skuid|currency|.*price|termduration|billingplan|effective.*|pricingtier.*)$/;

export type Price = {
	productId: string;
	skuId: string;
	productTitle: string | null;
	skuTitle: string | null;
	termDuration: string | null;
	billingCycle: string | null;
	currency: string;
	/** One license for the whole term. Null where the list gives none. */
	unitPrice: number | null;
	unitPricePerMonth: number | null;
	retailPrice: number | null;
	previousUnitPrice: number | null;
	segment: string | null;
	market: string | null;
	effectiveFrom: string | null;
	effectiveUntil: string | null;
	/** The four are there when the list has any of them, as Azure's does. */
	unitOfMeasure?: string | null;
	tierFrom?: number | null;
	tierTo?: number | null;
	meterIds?: string[];
};

export function perMonth(price: string, months: number): number | null {
	return Money.parse(price)?.over(months).round(PRICE_DECIMALS).toNumber() ?? null;
}

function numberOf(text: string | null): number | null {
	return text === null ? null : Number(text);
}

/** Reads rows by the names in the header. */
export class PriceReader {
	private readonly names: string[];
	/** A list has few distinct dates and terms, and Luxon is slow. */
	private readonly dateOf = remembering((text) => parseFileDate(text)?.toISO());
	private readonly monthsIn = remembering(monthsOf);
	private readonly positionOf = remembering((name) => this.names.indexOf(lettersOf(name)));
	private rowNumber = 1;

	constructor(header: CsvRow, needed: string[] = []) {
		this.names = header.cells.map(lettersOf);
		const missing = [...REQUIRED, ...needed].find((name) => this.positionOf(name) < 0);
		if (!missing) return;
		throw new Problem(
			`The price list has no column '${missing}'`,
			"Choose another 'View', or see the list with Price > Download. If it is no price list, check whether a proxy answers in Microsoft's place.",
		);
	}

	read({ cells, isOpen }: CsvRow): Price {
		this.rowNumber++;
		if (cells.length !== this.names.length)
			throw damaged(`row ${this.rowNumber} has ${cells.length} of ${this.names.length} columns`);
		if (isOpen && SENSITIVE.test(this.names.at(-1) ?? '')) throw damaged('its last row has no end');
		const text = (name: string): string | null => cells[this.positionOf(name)]?.trim() || null;
		const checked = <Value>(
			name: string,
			read: (value: string) => Value | undefined,
		): Value | null => {
			const value = text(name);
			const parsed = value === null ? null : read(value);
			if (parsed !== undefined) return parsed;
			throw damaged(`row ${this.rowNumber} has the ${name} ${quote(value)}`);
		};
		const amount = (name: string): string | null =>
			checked(name, (value) => (DECIMAL.test(value) ? value : undefined));
		const required = (name: string): string => {
			const value = text(name);
			if (value === null) throw damaged(`row ${this.rowNumber} has no ${name}`);
			return value.toUpperCase();
		};

		const [unitPrice, retailPrice] = [amount('UnitPrice'), amount('ERP Price')];
		const months = this.monthsIn(text('TermDuration') ?? '');
		const previous = /['"]UnitPrice['"]: ?['"]?(\d+(?:\.\d+)?)/.exec(
			text('PreviousValues') ?? '',
		)?.[1];
		const [unitOfMeasure, meters] = [text('UnitOfMeasure'), text('MeterIds')];
		const [tierFrom, tierTo] = [amount('PricingTierRangeMin'), amount('PricingTierRangeMax')];
		const metering = (unitOfMeasure ?? meters ?? tierFrom ?? tierTo) !== null && {
			unitOfMeasure,
			tierFrom: numberOf(tierFrom),
			tierTo: numberOf(tierTo),
			meterIds: meters?.match(/[\w-]+/g) ?? [],
		};
		return {
			productId: required('ProductId'),
			skuId: padSkuId(text('SkuId') ?? ''),
			productTitle: text('ProductTitle'),
			skuTitle: text('SkuTitle'),
			termDuration: text('TermDuration'),
			billingCycle: text('BillingPlan')?.toLowerCase() ?? null,
			currency: text('Currency')?.toUpperCase() ?? '',
			unitPrice: numberOf(unitPrice),
			unitPricePerMonth: unitPrice !== null && months ? perMonth(unitPrice, months) : null,
			retailPrice: numberOf(retailPrice),
			previousUnitPrice: numberOf(previous ?? null),
			segment: text('Segment'),
			market: text('Market'),
			effectiveFrom: checked('EffectiveStartDate', this.dateOf),
			effectiveUntil: checked('EffectiveEndDate', this.dateOf),
			...metering,
		};
	}
}
