const { EXTENDED, PRODUCTS, UNLISTED, plansOf } = require('./catalogue');
const { dayIn, guid } = require('./data');
const { zipOf } = require('./zip');

const CHANGE_IN_DAYS = 10;
const DESCRIPTION = 'Email, "chat" and files, für alle.\nA second line. ';
const amount = (cents) => String(cents / 100);

function rowsOf(product, { market = 'US', currency = 'USD', from = '2025-04-01', was } = {}) {
	return plansOf(product).map(({ term, plan, cents }, index) => ({
		ChangeIndicator: was ? 'Change' : 'Unchanged',
		ProductTitle: product.title,
		ProductId: product.productId,
		SkuId: product.skuId.replace(/^0+(?=\d+$)/, ''),
		SkuTitle: product.title,
		Publisher: 'Microsoft Corporation',
		SkuDescription: DESCRIPTION.repeat(4),
		UnitOfMeasure: '',
		TermDuration: term,
		BillingPlan: plan,
		Market: market,
		Currency: currency,
		UnitPrice: amount(cents),
		PricingTierRangeMin: '',
		PricingTierRangeMax: '',
		EffectiveStartDate: `${from}T00:00:00.0000000Z`,
		EffectiveEndDate: '9999-11-30T23:59:59.0000000Z',
		Tags: 'License',
		'ERP Price': amount(Math.round(cents * 1.25)),
		Segment: product.segment,
		PreviousValues: was ? `{'UnitPrice': '${amount(plansOf(was)[index].cents)}'}` : '',
	}));
}

/** Europe's markets list several currencies. `fillers` further products make a list long. */
function currentRows(market, fillers = 0) {
	const more = Array.from({ length: fillers }, (_, index) => ({
		productId: `CFQ7TT${String(index).padStart(6, '0')}`,
		skuId: '0001',
		title: `Filler ${index}`,
		centsAMonth: 100 + index,
		segment: 'Commercial',
	}));
	return (market === 'US' ? ['USD'] : ['EUR', 'CHF']).flatMap((currency) =>
		[...more, ...Object.values(PRODUCTS)].flatMap((product) =>
			rowsOf(product, { market, currency }),
		),
	);
}

/** It has only the rows that change, one of them in its wording alone, and a product that is withdrawn. */
function futureRows(market) {
	const { standard, basic } = PRODUCTS;
	const settings = {
		market,
		currency: market === 'US' ? 'USD' : 'EUR',
		from: dayIn(CHANGE_IN_DAYS),
	};
	return [
		...rowsOf({ ...standard, centsAMonth: standard.futureCents }, { ...settings, was: standard }),
		...rowsOf(basic, settings).map((row) => ({
			...row,
			ChangeIndicator: 'Change',
			PreviousValues: "{'SkuTitle': 'Old'}",
		})),
		...rowsOf(PRODUCTS.cloudPc, { ...settings, from: undefined }).map((row) => ({
			...row,
			EffectiveEndDate: `${settings.from}T00:00:00.0000000Z`,
		})),
	];
}

/** The other views, of which none has a future list. */
function otherRows(view) {
	const [row] = rowsOf({ ...UNLISTED.software, title: 'Suite – Plus für Büros' });
	const metered = {
		...row,
		TermDuration: '',
		BillingPlan: '',
		UnitOfMeasure: '1 GB/Month',
		MeterIds: `${guid('meter')};${guid('another meter')}`,
	};
	return {
		licensebasedeos: rowsOf(UNLISTED.retired),
		licensebasedest: [{ ...rowsOf(EXTENDED)[0], UnitPrice: amount(EXTENDED.centsAMonth) }],
		software: [
			{
				...row,
				TermDuration: 'OneTime',
				BillingPlan: '',
				UnitPrice: '3586',
				EffectiveStartDate: '2/1/2023 0:00',
			},
		],
		azure_consumption: [
			{ ...metered, UnitPrice: '0.02', PricingTierRangeMin: '0', PricingTierRangeMax: '51200' },
			{ ...metered, UnitPrice: '0.019', PricingTierRangeMin: '51200' },
		],
	}[view];
}

function csvOf(
	rows,
	{ hasMark = true, lineEnd = '\n', quotesAll = false, hasLastEnd = true } = {},
) {
	const cell = (text) =>
		quotesAll || /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
	const lines = [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) =>
		cells.map(cell).join(),
	);
	return Buffer.from((hasMark ? '\ufeff' : '') + lines.join(lineEnd) + (hasLastEnd ? lineEnd : ''));
}

/** `world.priceFiles` can hold other bytes for a timeline, or null where it has no list. */
function priceSheet(world, { path, query: { timeline = 'current' }, headers }) {
	const [, market, view] =
		/\(Market='(\w+)',PricesheetView='(\w+)'\)\/\$value$/.exec(decodeURIComponent(path)) ?? [];
	if (market === 'US' && timeline === 'current' && otherRows(view))
		return { body: csvOf(otherRows(view)) };
	const given = world.priceFiles[timeline];
	if (!['US', 'DE'].includes(market) || view !== 'updatedlicensebased' || given === null)
		return undefined;
	const csv = () => csvOf(timeline === 'future' ? futureRows(market) : currentRows(market));
	const body = given ?? (/deflate/.test(headers['accept-encoding']) ? zipOf(csv()) : csv());
	return { headers: { 'content-type': 'application/octet-stream' }, body };
}

module.exports = { CHANGE_IN_DAYS, csvOf, currentRows, priceSheet };
