const { guid } = require('./data');

const STANDARD = {
	ProductId: 'CFQ7TTC0LDPB',
	SkuId: '0001',
	SkuName: 'Microsoft 365 Business Standard',
};

/** A license line of the reconciliation, in the order of the columns in Microsoft's billing scenarios. */
function license(
	ChargeType,
	UnitPrice,
	ChargeStartDate,
	ChargeEndDate,
	EffectiveUnitPrice,
	BillableQuantity,
	Subtotal,
	fields,
) {
	const line = { ...STANDARD, ...fields };
	return {
		ChargeType,
		UnitPrice,
		ChargeStartDate,
		ChargeEndDate,
		EffectiveUnitPrice,
		BillableQuantity,
		Quantity: BillableQuantity,
		Subtotal,
		ProductName: line.SkuName,
		SubscriptionDescription: line.SkuName,
		SubscriptionId: guid(line.SkuName),
		PublisherName: 'Microsoft Corporation',
		TermAndBillingCycle: 'One-Month commitment for monthly billing',
		BillingFrequency: 'Monthly',
		UnitType: 'Licenses',
		SubscriptionStartDate: '',
		SubscriptionEndDate: '',
		PriceAdjustmentDescription: '',
		PromotionId: '',
		ProductQualifiers: [],
		CreditReasonCode: '',
		ReferenceId: guid(`${ChargeType} ${ChargeStartDate}`),
		...line,
	};
}

const EARNED_CREDIT = '["15.0% Partner earned credit for services managed"]';

function azure(ProductName, Subtotal, fields) {
	return license('new', 0.1, '2026-11-01', '2026-11-30', 0.085, 720.5, Subtotal, {
		ProductId: 'DZH318Z0BQ4B',
		SkuId: '00T3',
		SkuName: `${ProductName} - US East`,
		ProductName,
		SubscriptionDescription: 'Azure plan',
		SubscriptionId: guid('Azure plan'),
		TermAndBillingCycle: '',
		BillingFrequency: '',
		UnitType: '1 Hour',
		MeterDescription: `${ProductName} hours`,
		PriceAdjustmentDescription: EARNED_CREDIT,
		...fields,
	});
}

const YEAR = { TermAndBillingCycle: 'One-Year commitment for monthly/yearly billing' };
const sku = (ProductId, SkuId, SkuName) => ({ ProductId, SkuId, SkuName, ...YEAR });
const [BASIC, PREMIUM, E3, E5] = [
	sku('CFQ7TTC0LH18', '0001', 'Microsoft 365 Business Basic'),
	sku('CFQ7TTC0LCHC', '0002', 'Microsoft 365 Business Premium'),
	sku('CFQ7TTC0LFLX', '0001', 'Microsoft 365 E3'),
	sku('CFQ7TTC0LFLZ', '0002', 'Microsoft 365 E5'),
];
const NOVEMBER = ['2026-11-01', '2026-11-30'];
const SECOND_HALF = ['2026-11-16', '2026-11-30'];

/** One customer's November, with what a real invoice has. */
const REAL_MONTH = [
	license('cycleCharge', 10, ...NOVEMBER, 10, 10, 100, YEAR),
	license('addQuantity', 10, ...SECOND_HALF, 5, 15, 75, YEAR),
	license('addQuantity', 10, ...SECOND_HALF, -5, 10, -50, YEAR),
	license('new', 12, ...NOVEMBER, 12, 3, 36, sku('CFQ7TTC0HD32', '0002', 'Visio Plan 2')),
	license(
		'cancelImmediate',
		12,
		'2026-11-04',
		'2026-11-30',
		-10.8,
		3,
		-32.4,
		sku('CFQ7TTC0HD32', '0002', 'Visio Plan 2'),
	),
	license('cycleCharge', 4.8, ...NOVEMBER, 4.8, 20, 96, BASIC),
	license('convert', 4.8, ...SECOND_HALF, -2.4, 4, -9.6, BASIC),
	license('convert', 17.6, ...SECOND_HALF, 8.8, 4, 35.2, PREMIUM),
	license('renew', 288, '2026-11-09', '2027-11-08', 288, 2, 576, {
		...sku('CFQ7TTC0HDB0', '0002', 'Project Plan 3'),
		BillingFrequency: 'Annual',
	}),
	license('cycleCharge', 28.8, ...NOVEMBER, 25.92, 60, 1555.2, {
		...E3,
		PromotionId: '39NFJQT1PHSN:0008:39NFJQT1Q5J0',
	}),
	license('new', 0, '2026-11-20', '2026-12-19', 0, 25, 0, {
		...sku('CFQ7TTC0LGV8', '0003', 'Dynamics 365 Guides Trial'),
		ProductQualifiers: ['Trial'],
	}),
	license('cycleCharge', 45.6, ...NOVEMBER, 39.2, 5, 196, E5),
	license('cycleCharge', 45.6, ...NOVEMBER, 6.4, 5, 32, E5),
	azure('Virtual Machines Dv5 Series', 510),
	azure('Virtual Machines Dv5 Series', 85, { SkuId: '00T4', ChargeStartDate: '2026-11-12' }),
	azure('Premium SSD Managed Disks', 42.5),
	azure('Virtual Machines Spot', 30, { PriceAdjustmentDescription: '' }),
	azure('Virtual Machines Dv5 Series', -25, {
		ChargeType: 'customerCredit',
		CreditReasonCode: 'Service Level Agreement',
		PriceAdjustmentDescription: '',
	}),
	azure('Reserved VM Instance', 140, {
		ChargeType: 'cycleCharge',
		SubscriptionId: guid('reservation'),
		TermAndBillingCycle: '1 Year Reservation',
		PriceAdjustmentDescription: '',
	}),
];

module.exports = { REAL_MONTH, YEAR, azure, license };
