const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,2}|[+-]?0\d\d))?$/i;
const [MINUS, POINT, ZERO] = [...'-.0'].map((character) => character.charCodeAt(0));
/** Two whole numbers below this add up exactly in a float. */
const EXACT_BELOW = 2 ** 52;
const SHORT_AMOUNT_LENGTH = 24;

/** Adds decimals without rounding. */
export class DecimalSum {
	/** For each number of decimal places, the sum of the amounts that have it, as a whole number. */
	private byPlaces?: Map<number, bigint>;
	/** The same for short amounts, while floats hold them exactly: bigints are far slower. */
	private shortByPlaces?: Float64Array;
	/** Most amounts go here. In a large heap, reaching the array costs more than reading the amount. */
	private cents = 0;

	/** False, with nothing added, for text that is not a decimal number. */
	add(text: string): boolean {
		if (this.addShort(text)) return true;
		const match = DECIMAL.exec(text);
		if (!match) return false;
		const [, sign, whole, fraction = '', exponent = '0'] = match;
		if (whole === '' && fraction === '') return false;
		const digits = BigInt(whole + fraction);
		this.addLong(sign === '-' ? -digits : digits, fraction.length - Number(exponent));
		return true;
	}

	static of(sums: DecimalSum[]): DecimalSum {
		const total = new DecimalSum();
		for (const sum of sums) {
			sum.settle();
			total.cents = total.carried(total.cents + sum.cents, 2);
			sum.byPlaces?.forEach((digits, places) => total.addLong(digits, places));
		}
		return total;
	}

	/** The number that is nearest to the exact sum. */
	toNumber(): number {
		this.settle();
		if (!this.byPlaces) return this.cents / 100;
		const most = Math.max(2, ...this.byPlaces.keys());
		let sum = 0n;
		for (const [places, digits] of [...this.byPlaces, [2, BigInt(this.cents)] as const])
			sum += digits * 10n ** BigInt(most - places);
		return Number(`${sum}e-${most}`);
	}

	private settle(): void {
		this.shortByPlaces?.forEach((digits, places) => digits && this.addLong(BigInt(digits), places));
		this.shortByPlaces = undefined;
	}

	private addShort(text: string): boolean {
		const start = text.charCodeAt(0) === MINUS ? 1 : 0;
		if (text.length === start || text.length > SHORT_AMOUNT_LENGTH) return false;
		let digits = 0;
		let places = 0;
		for (let index = start; index < text.length; index++) {
			const code = text.charCodeAt(index);
			const following = text.length - index - 1;
			if (code >= ZERO && code <= ZERO + 9) digits = digits * 10 + (code - ZERO);
			else if (code === POINT && places === 0 && following > 0) places = following;
			else return false;
		}
		for (; places < 2; places++) digits *= 10;
		if (digits >= EXACT_BELOW) return false;
		if (start > 0) digits = -digits;
		if (places === 2) this.cents = this.carried(this.cents + digits, places);
		else {
			const sums = (this.shortByPlaces ??= new Float64Array(SHORT_AMOUNT_LENGTH));
			sums[places] = this.carried(sums[places] + digits, places);
		}
		return true;
	}

	/** Gives what stays in the float. */
	private carried(sum: number, places: number): number {
		if (Math.abs(sum) < EXACT_BELOW) return sum;
		this.addLong(BigInt(sum), places);
		return 0;
	}

	private addLong(digits: bigint, places: number): void {
		this.byPlaces ??= new Map();
		this.byPlaces.set(places, (this.byPlaces.get(places) ?? 0n) + digits);
	}
}

/** Adds numbers as the decimals that they print as, so that 0.3 less 0.1 is 0.2. */
export function exactSum(amounts: number[]): number {
	const sum = new DecimalSum();
	for (const amount of amounts) sum.add(String(amount));
	return sum.toNumber();
}
