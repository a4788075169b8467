/** ISO 4217. All others have two. */
const DECIMALS = new Map([
	...[
		'BIF',
		'CLP',
		'DJF',
		'GNF',
		'ISK',
		'JPY',
		'KMF',
		'KRW',
		'PYG',
		'RWF',
		'UGX',
		'VND',
		'VUV',
		'XAF',
		'XOF',
		'XPF',
	].map((code) => [code, 0] as const),
	...['BHD', 'IQD', 'JOD', 'KWD', 'LYD', 'OMR', 'TND'].map((code) => [code, 3] as const),
]);

/** How many decimals a currency's smallest unit has. */
export function decimalsOf(currency: string): number {
	return DECIMALS.get(currency) ?? 2;
}

const DECIMAL = /^(?=[+-]?\.?\d)([+-]?\d*)(?:\.|(?!\d))(\d*)(?:e([+-]?\d{1,3}))?$/i;
const MAX_EXPONENT = 99;
/** A float has no more than these. */
const FLOAT_DIGITS = 17;
/** Far below where a float cannot tell cents apart. */
const MOST_CENTS = 1e12;
const POWERS_OF_TEN: bigint[] = [];

function tenTo(power: number): bigint {
	return (POWERS_OF_TEN[power] ??= 10n ** BigInt(power));
}

/**
 * An exact amount, as a fraction. In floats, 30.10 times 3 is not 90.30, and half a cent can round
 * either way. A number that meets it counts as the decimal that it prints as.
 */
export class Money {
	static readonly ZERO = new Money(0n, 1n);

	/** `bottom` is above zero. */
	private constructor(
		private readonly top: bigint,
		private readonly bottom: bigint,
	) {}

	/** Undefined for text that is not a decimal number. */
	static parse(text: string, maxExponent = MAX_EXPONENT): Money | undefined {
		const match = DECIMAL.exec(text);
		const exponent = Number(match?.[3] ?? 0);
		if (!match || Math.abs(exponent) > maxExponent) return undefined;
		const digits = BigInt(match[1] + match[2]);
		const places = match[2].length - exponent;
		return places < 0 ? new Money(digits * tenTo(-places), 1n) : new Money(digits, tenTo(places));
	}

	/** Most amounts are whole cents, and need not be printed to be read. Undefined for all else. */
	static inCents(value: unknown): Money | undefined {
		const cents = typeof value === 'number' ? Math.round(value * 100) : NaN;
		return Math.abs(cents) < MOST_CENTS && cents / 100 === value
			? new Money(BigInt(cents), 100n)
			: undefined;
	}

	static of(value: number | Money): Money {
		if (typeof value !== 'number') return value;
		const money = Money.inCents(value) ?? Money.parse(String(value), Infinity);
		if (!money) throw new RangeError(`${value} is not an amount`);
		return money;
	}

	static sum(values: Array<number | Money>): Money {
		return values.reduce<Money>((sum, value) => sum.plus(value), Money.ZERO);
	}

	get sign(): number {
		return Number(this.top > 0n) - Number(this.top < 0n);
	}

	get negated(): Money {
		return new Money(-this.top, this.bottom);
	}

	get size(): Money {
		return this.sign < 0 ? this.negated : this;
	}

	/** Decimals share the longer one's places, or a million of them would make an endless fraction. */
	plus(value: number | Money): Money {
		const other = Money.of(value);
		if (other.top === 0n) return this;
		if (this.bottom === other.bottom) return new Money(this.top + other.top, this.bottom);
		if (this.bottom < other.bottom) return other.plus(this);
		return this.bottom % other.bottom === 0n
			? new Money(this.top + other.top * (this.bottom / other.bottom), this.bottom)
			: new Money(this.top * other.bottom + other.top * this.bottom, this.bottom * other.bottom);
	}

	minus(value: number | Money): Money {
		return this.plus(Money.of(value).negated);
	}

	times(value: number | Money): Money {
		const { top, bottom } = Money.of(value);
		return new Money(this.top * top, this.bottom * bottom);
	}

	over(value: number | Money): Money {
		const divisor = Money.of(value);
		if (divisor.sign === 0) throw new RangeError('An amount was divided by zero');
		return this.times(new Money(divisor.bottom * BigInt(divisor.sign), divisor.size.top));
	}

	/** Below zero, zero or above, as for sorting. */
	compare(value: number | Money): number {
		return this.minus(value).sign;
	}

	/** A half goes away from zero, so that a refund mirrors its charge. */
	round(decimals: number): Money {
		const doubled = 2n * this.top * tenTo(decimals) + BigInt(this.sign) * this.bottom;
		return new Money(doubled / (2n * this.bottom), tenTo(decimals));
	}

	/** To a currency's smallest unit. */
	roundIn(currency: string): Money {
		return this.round(decimalsOf(currency));
	}

	/** The nearest number, for the output. */
	toNumber(): number {
		const [top, bottom] = [Number(this.top), Number(this.bottom)];
		if (Number.isSafeInteger(top) && Number.isSafeInteger(bottom)) return top / bottom;
		const decimals = String(this.bottom).length + FLOAT_DIGITS;
		return Number(`${this.round(decimals).top}e-${decimals}`);
	}

	/** So equal amounts make one key, however they were written. */
	toJSON(): number {
		return this.toNumber();
	}
}

/** A cent, or what the currency has in its place. */
export function smallestUnitOf(currency: string): Money {
	return Money.of(1).over(10 ** decimalsOf(currency));
}

/** By the number of decimals. Making one takes far longer than using it. */
const FORMATS: Intl.NumberFormat[] = [];

/** "1,876.20 USD". */
export function moneyInWords(amount: number | Money, currency: string): string {
	const digits = decimalsOf(currency);
	FORMATS[digits] ??= new Intl.NumberFormat('en-US', { minimumFractionDigits: digits });
	return `${FORMATS[digits].format(Money.of(amount).round(digits).toNumber())} ${currency}`.trim();
}
