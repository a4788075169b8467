const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,2}|[+-]?0\d\d))?$/i;

/** Adds decimals without rounding. */
export class DecimalSum {
	/** For each number of decimal places, the sum of the amounts that have it, as a whole number. */
	private readonly byPlaces = new Map<number, bigint>();

	/** False, with nothing added, for text that is not a decimal number. */
	add(text: string): boolean {
		const match = DECIMAL.exec(text);
		if (!match) return false;
		const [, sign, whole, fraction = '', exponent = '0'] = match;
		if (whole === '' && fraction === '') return false;
		const places = fraction.length - Number(exponent);
		const digits = BigInt(whole + fraction);
		this.byPlaces.set(
			places,
			(this.byPlaces.get(places) ?? 0n) + (sign === '-' ? -digits : digits),
		);
		return true;
	}

	/** The number that is nearest to the exact sum. */
	toNumber(): number {
		const most = Math.max(0, ...this.byPlaces.keys());
		let sum = 0n;
		for (const [places, digits] of this.byPlaces) sum += digits * 10n ** BigInt(most - places);
		return Number(`${sum}e-${most}`);
	}
}
