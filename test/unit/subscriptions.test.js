const { source } = require('./helpers');

const { parseSubscription } = source('domain/subscriptions/subscription');
const { subscriptionRow } = source('domain/subscriptions/subscriptionRow');
const { cureOfCode } = source('plumbing/api/curesByCode');

const rowOf = (fields) => subscriptionRow(parseSubscription({ ...LICENSE, ...fields }));

const LICENSE = {
	offerId: 'CFQ7TTC0LH18:0001:CFQ7TTC0P0Q1',
	productType: { id: 'OnlineServicesNCE' },
	status: 'active',
	quantity: 10,
	autoRenewEnabled: true,
	commitmentEndDate: '2027-01-13T00:00:00Z',
};
const OFF = { autoRenewEnabled: false };

const RENEW = { scheduledActions: [{ scheduleType: 'TermEnd', actionType: 'RenewToNewTerm' }] };
const EXTENDED = {
	offerName: 'Microsoft 365 Business Standard - Extended Service Term',
	termDuration: 'P1M',
	billingCycle: 'monthly',
};

test.each([
	[{ ...OFF, ...RENEW }, 'mayExtend'],
	[{ ...OFF, isTrial: true }, 'ends'],
	[{ ...OFF, termDuration: 'P3Y' }, 'ends'],
	[{ ...OFF, termDuration: 'P3Y', commitmentEndDate: '2028-03-30T00:00:00Z' }, 'ends'],
	[{ ...OFF, termDuration: 'P3Y', commitmentEndDate: '2028-03-31T00:00:00Z' }, 'mayExtend'],
	[{ ...OFF, termDuration: 'P3Y', effectiveStartDate: '2025-04-01T00:00:00Z' }, 'mayExtend'],
	[{ ...OFF, termDuration: 'P1Y', effectiveStartDate: '2020-01-14T00:00:00Z' }, 'mayExtend'],
	[EXTENDED, 'extendedTerm'],
	[{ ...EXTENDED, ...OFF }, 'extendedTerm'],
	[{ ...EXTENDED, offerName: 'Office 365 E3 – extended service term ' }, 'extendedTerm'],
	[{ ...EXTENDED, scheduledActions: [{ actionType: 'Cancel' }] }, 'ends'],
	[
		{ ...EXTENDED, scheduledNextTermInstructions: { product: { skuId: '0002' } } },
		'renewsWithChanges',
	],
	[{}, 'renews'],
	[{ scheduledActions: [], scheduledNextTermInstructions: { quantity: 5 } }, 'renewsWithChanges'],
	[{ scheduledActions: [{ scheduleType: 'TermEnd', actionType: 'RenewToNewTerm' }] }, 'renews'],
	[
		{
			scheduledActions: [
				{
					scheduledType: 'termEnd',
					actionType: 'renew_to_new_term',
					instructions: { quantity: 5 },
				},
			],
		},
		'renewsWithChanges',
	],
	[{ ...OFF, scheduledActions: { scheduleType: 'TermEnd', actionType: 'Cancel' } }, 'ends'],
	[
		{
			...OFF,
			scheduledActions: [{ scheduledType: 'TermEnd', actionType: 'RenewToExtendedServiceTerm' }],
		},
		'extendedTerm',
	],
	[
		{ ...OFF, scheduledActions: [{ scheduleType: 'CustomDate', actionType: 'Transition' }] },
		'mayExtend',
	],
	[OFF, 'mayExtend'],
	[{ ...OFF, productType: undefined }, 'mayExtend'],
	[{ ...OFF, productType: { id: 'Software' } }, 'ends'],
	[{ status: 'Suspended' }, 'ends'],
	[{ status: 'deleted' }, null],
	[{ commitmentEndDate: '9999-12-10T00:00:00Z' }, null],
	[{ scheduledActions: [{ scheduleType: 'TermEnd', actionType: 'SomethingNew' }] }, null],
])('with %j, the end of the term is %s', (fields, outcome) => {
	expect(rowOf(fields).atTermEnd).toBe(outcome);
});

test('a running extended term has the highest risk, and is among the long terms', () => {
	expect(rowOf(EXTENDED)).toMatchObject({ isInExtendedTerm: true, termEndRisk: 3, nextTerm: null });
	expect(rowOf({ ...EXTENDED, status: 'deleted' })).toMatchObject({
		isInExtendedTerm: false,
		termEndRisk: 0,
	});
	expect(
		source('domain/subscriptions/filters').passesFilters(
			parseSubscription({ ...LICENSE, ...EXTENDED }),
			{
				onlyLongTerms: true,
			},
		),
	).toBe(true);
});

test('the exact end of a term wins over its day', () => {
	expect(rowOf({ commitmentEndDateTime: '2027-01-13T10:00:00' }).termEndsAt).toBe(
		'2027-01-13T10:00:00.000Z',
	);
});

test.each([
	900214, 900257, 900117, 800095, 800096, 800097, 800098, 800092, 800017, 900275, 800027, 800067,
	800088, 2006, 800081, 800012, 900277, 900280, 900244, 900245, 900246, 800107, 800121, 800122,
	900270, 800028, 900115, 900263, 400019, 27009,
])('the code %i has a cure of its own', (code) => {
	expect(cureOfCode(String(code))).toEqual(expect.any(String));
});

test.each([
	[{ termDuration: 'P1M' }, { onlyLongTerms: true }, false],
	[{ termDuration: 'P1M', isTrial: true }, { onlyLongTerms: true }, true],
	[{ termDuration: 'P3Y', status: 'expired' }, { onlyLongTerms: true }, false],
	[{ commitmentEndDate: 'soon' }, { onlyLongTerms: true }, true],
	[{ isTrial: true }, { onlyPaid: true }, false],
	[{ offerName: 'Suite – Plus' }, { productName: ' suite - PLUS' }, true],
	[{ offerName: 'Suite – Plus' }, { productName: 'Suite' }, false],
])('%j and the filters %j give %s', (fields, filters, passes) => {
	expect(
		source('domain/subscriptions/filters').passesFilters(
			parseSubscription({ ...LICENSE, ...fields }),
			filters,
		),
	).toBe(passes);
});
