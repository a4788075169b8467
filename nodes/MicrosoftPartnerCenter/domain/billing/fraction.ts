/** A float tells all decimals of fifteen digits apart. */
const EXACT_CENTS_BELOW = 1e15;

/** An exact amount. In floats, 30.10 times 3 is not 90.30, and half a cent can round either way. */
export class Fraction {
	private constructor(
		private readonly top: bigint,
		private readonly bottom: bigint,
	) {}

	/** The decimal that a number prints as. */
	static of(value: number | Fraction): Fraction {
		if (value instanceof Fraction) return value;
		if (Number.isSafeInteger(value)) return new Fraction(BigInt(value), 1n);
		const cents = Math.round(value * 100);
		// Most amounts are whole cents, and need not be printed to be read.
		if (Math.abs(cents) < EXACT_CENTS_BELOW && cents / 100 === value)
			return new Fraction(BigInt(cents), 100n);
		const [mantissa, exponent = '0'] = String(value).split('e');
		const [whole, decimals = ''] = mantissa.split('.');
		const shift = Number(exponent) - decimals.length;
		return new Fraction(
			BigInt(whole + decimals) * 10n ** BigInt(Math.max(0, shift)),
			10n ** BigInt(Math.max(0, -shift)),
		);
	}

	static sum(values: Fraction[]): Fraction {
		return values.reduce((sum, value) => sum.plus(value), Fraction.of(0));
	}

	plus(value: number | Fraction): Fraction {
		const { top, bottom } = Fraction.of(value);
		return new Fraction(this.top * bottom + top * this.bottom, this.bottom * bottom);
	}

	times(value: number | Fraction): Fraction {
		const { top, bottom } = Fraction.of(value);
		return new Fraction(this.top * top, this.bottom * bottom);
	}

	over(value: number | Fraction): Fraction {
		const { top, bottom } = Fraction.of(value);
		// The sign stays with the top.
		return new Fraction(this.top * bottom * top, this.bottom * top * top);
	}

	isAtMost(value: number): boolean {
		return this.plus(-value).top <= 0n;
	}

	/** A half goes away from zero, so that a refund mirrors its charge. */
	round(decimals: number): number {
		const half = this.top < 0n ? -this.bottom : this.bottom;
		const scale = 10 ** decimals;
		const digits = (2n * this.top * BigInt(scale) + half) / (2n * this.bottom);
		return Number.isSafeInteger(Number(digits))
			? Number(digits) / scale
			: Number(`${digits}e-${decimals}`);
	}
}
