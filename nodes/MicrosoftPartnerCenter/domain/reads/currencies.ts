/**
 * Legacy Azure rows name a locale in place of a currency. Only the regions of legacy CSP's billing
 * currencies are listed: any other is left without a code, because a guess could misprice a bill.
 */
const REGIONS_BY_CURRENCY: Record<string, string> = {
	AUD: 'AU',
	BRL: 'BR',
	CAD: 'CA',
	CHF: 'CH LI',
	CNY: 'CN',
	DKK: 'DK',
	EUR: 'AT BE CY DE EE ES FI FR GR IE IT LT LU LV MT NL PT SI SK',
	GBP: 'GB',
	INR: 'IN',
	JPY: 'JP',
	KRW: 'KR',
	NOK: 'NO',
	NZD: 'NZ',
	RUB: 'RU',
	SEK: 'SE',
	TWD: 'TW',
	USD: 'US',
};

const CURRENCY_BY_REGION = new Map(
	Object.entries(REGIONS_BY_CURRENCY).flatMap(([currency, regions]) =>
		regions.split(' ').map((region) => [region, currency] as const),
	),
);

export function currencyOfLocale(locale: string): string | undefined {
	return CURRENCY_BY_REGION.get(/[-_]([a-z]{2})$/i.exec(locale)?.[1].toUpperCase() ?? '');
}
