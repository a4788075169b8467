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

/** "1,876.20 USD". */
export function moneyInWords(amount: number, currency: string): string {
	const digits = decimalsOf(currency);
	return `${amount.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits })} ${currency}`.trim();
}
