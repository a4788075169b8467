const { CURRENT_AVAILABILITY, EXTENDED, PRODUCTS, UNLISTED } = require('../catalogue');
const { dayIn, guid, subscription } = require('../data');

const termEnd = (actionType) => [{ scheduleType: 'TermEnd', actionType }];
const OFF = { autoRenewEnabled: false };

const renewingAs = ({ productId, skuId }, termDuration, quantity) => ({
	scheduledNextTermInstructions: {
		product: {
			productId,
			skuId,
			availabilityId: CURRENT_AVAILABILITY,
			billingCycle: 'annual',
			termDuration,
		},
		quantity,
	},
});

const TRIAL = { isTrial: true, quantity: 25, termDuration: 'P1M', billingCycle: 'none' };

/** Each kind: its product, the days until its term ends, and what sets it apart. */
const KINDS = {
	threeYears: [PRODUCTS.e3, 12, { termDuration: 'P3Y', billingCycle: 'triennial' }],
	monthly: [PRODUCTS.standard, 9, { termDuration: 'P1M', billingCycle: 'monthly' }],
	trial: [PRODUCTS.premiumTrial, 6, { ...TRIAL, ...renewingAs(PRODUCTS.premium, 'P1Y', 25) }],
	lapsingTrial: [
		PRODUCTS.premiumTrial,
		4,
		{ ...TRIAL, ...OFF, scheduledActions: termEnd('Cancel') },
	],
	deleted: [PRODUCTS.premium, 15, { status: 'deleted' }],
	expired: [PRODUCTS.premium, -10, { status: 'expired', ...OFF }],
	disabled: [PRODUCTS.standard, 3, { status: 'disabled', ...OFF }],
	suspended: [PRODUCTS.standard, 18, { status: 'suspended', ...OFF }],
	pending: [PRODUCTS.e3, 365, { status: 'pending' }],
	autoRenewOff: [PRODUCTS.premium, 25, OFF],
	cancelled: [PRODUCTS.standard, 2, { ...OFF, scheduledActions: termEnd('Cancel') }],
	extended: [PRODUCTS.e3, 28, { ...OFF, scheduledActions: termEnd('RenewToExtendedServiceTerm') }],
	reduced: [PRODUCTS.premium, 21, { quantity: 40, ...renewingAs(PRODUCTS.premium, 'P1Y', 30) }],
	monthlyToYearly: [
		PRODUCTS.premium,
		7,
		{
			termDuration: 'P1M',
			billingCycle: 'monthly',
			quantity: 8,
			...renewingAs(PRODUCTS.premium, 'P1Y', 8),
		},
	],
	dearer: [PRODUCTS.standard, 30, {}],
	later: [PRODUCTS.standard, 31, {}],
	free: [PRODUCTS.rooms, 14, {}],
	retired: [UNLISTED.retired, 16, {}],
	software: [UNLISTED.software, 19, { productType: { id: 'Software' } }],
	legacy: [
		{ title: 'Exchange Online (Plan 1)' },
		23,
		{
			offerId: guid('legacy offer').toUpperCase(),
			productType: undefined,
			termDuration: undefined,
		},
	],
	inExtendedTerm: [EXTENDED, 11, { termDuration: 'P1M', billingCycle: 'monthly' }],
};

/** `kind` is the simulator's own label, and is in no reply. */
function untidySubscription(label, kind, random) {
	const [{ productId, skuId, title }, days, fields] = KINDS[kind];
	const made = subscription(label, {
		offerId: `${productId}:${skuId}:CFQ7TTC0P0Q1`,
		offerName: title,
		quantity: random(2, 60),
		billingType: 'license',
		billingCycle: 'annual',
		productType: { id: 'OnlineServicesNCE' },
		termDuration: 'P1Y',
		commitmentEndDate: `${dayIn(days)}T00:00:00Z`,
		isTrial: false,
		...structuredClone(fields),
	});
	return Object.defineProperty(made, 'kind', { value: kind });
}

module.exports = { SUBSCRIPTION_KINDS: Object.keys(KINDS), untidySubscription };
