const { PRODUCTS } = require('../catalogue');
const { REAL_MONTH } = require('../charges');
const { guid } = require('../data');

const SOLD = Object.values(PRODUCTS);
const CHARGE_TYPES = ['new', 'renew', 'cycleCharge', 'addQuantity', 'cycleCharge'];
const money = (cents) => cents / 100;

const NO_IDS = ['', '00000000-0000-0000-0000-000000000000'];
const STRANGER = 'Former Customer Ltd';

/** The last of twelve customers has a month whose lines make sense. Its eighth place is a line of nobody's. */
function realLineOf(customers, index) {
	const place = (index - 11) / 12;
	return customers.length === 12 && place !== 7
		? REAL_MONTH[place > 7 ? place - 1 : place]
		: undefined;
}

/** Each line's truth: whose it is, and its amounts in cents. Of 97, one is nobody's and one a stranger's. */
function chargeOf(customers, index, { taxRate }) {
	const isCredit = index % 11 === 7;
	const real = realLineOf(customers, index);
	const cents = real
		? Math.round(100 * real.Subtotal)
		: (1 + ((index * 7919) % 90_000)) * (isCredit ? -1 : 1);
	return {
		customer: index % 97 >= 95 ? undefined : customers[index % customers.length],
		isOfStranger: index % 97 === 96,
		cents,
		taxCents: Math.round(cents * taxRate),
	};
}

/** A line of the full reconciliation export, with its 47 columns in every form that is plausible. */
function untidyLine(customers, index, invoice) {
	const { customer, isOfStranger, cents, taxCents } = chargeOf(customers, index, invoice);
	const { productId, skuId, title } = SOLD[index % SOLD.length];
	const round = Math.floor(index / customers.length);
	const id = guid(`line ${index}`);
	const reference = { osId: id, id: id.slice(0, 12), v: 2 };
	const quantity = 1 + (index % 24);
	const day = String(1 + (index % 28)).padStart(2, '0');
	// These have the first customer's domain, and no id.
	const lacksId = customer === customers[0] && [3, 4].includes(round % 10);
	const asSent = index % 13 === 5 ? String : (amount) => amount;
	return {
		PartnerId: '0b7a5c1e-9d3f-4e62-8a41-6c2f7d9e1b35',
		CustomerId:
			customer && !lacksId
				? [customer.id, customer.id.toUpperCase(), `org:${customer.id}`][
						round % 7 === 2 ? 2 : round % 2
					]
				: NO_IDS[(index + round) % 2],
		CustomerName: customer?.name ?? (isOfStranger ? STRANGER : ''),
		// Blank at first, as a new customer's can be.
		CustomerDomainName: round % 5 === 0 ? '' : (customer?.domain ?? ''),
		CustomerCountry: 'US',
		InvoiceNumber: invoice.id,
		MpnId: '4000000',
		Tier2MpnId: ['', '4100001', 4100002, 0][index % 4],
		OrderId: id.slice(-12),
		OrderDate: `2026-11-${day}T09:14:27.1234567Z`,
		ProductId: productId,
		SkuId: skuId,
		AvailabilityId: 'CFQ7TTC0P0Q1',
		SkuName: title,
		ProductName: title,
		ChargeType: cents < 0 ? 'cancelImmediate' : CHARGE_TYPES[index % CHARGE_TYPES.length],
		UnitPrice: money(Math.abs(cents)),
		Quantity: asSent(quantity),
		Subtotal: asSent(money(cents)),
		TaxTotal: asSent(money(taxCents)),
		Total: asSent(money(cents + taxCents)),
		Currency: 'USD',
		PriceAdjustmentDescription:
			index % 9 === 0 ? '["15.0% Partner earned credit for services managed"]' : '',
		PublisherName: 'Microsoft Corporation',
		PublisherId: null,
		SubscriptionDescription: title,
		SubscriptionId: customer?.licenses.id.toLowerCase() ?? '',
		ChargeStartDate: `2026-11-${day}T00:00:00Z`,
		ChargeEndDate: '2026-11-30T00:00:00Z',
		TermAndBillingCycle: 'One-Year commitment for monthly/yearly billing',
		EffectiveUnitPrice: money(cents) / quantity,
		UnitType: 'Licenses',
		AlternateId: id.slice(-12),
		BillableQuantity: quantity,
		BillingFrequency: 'Monthly',
		PricingCurrency: 'USD',
		PCToBCExchangeRate: 1,
		PCToBCExchangeRateDate: '2026-11-01T00:00:00Z',
		MeterDescription: '',
		ReservationOrderId: '',
		CreditReasonCode: cents < 0 ? 'Cancel' : '',
		SubscriptionStartDate: '2026-03-01T00:00:00Z',
		SubscriptionEndDate: '2027-02-28T00:00:00Z',
		ReferenceId: [JSON.stringify(reference), reference, id][index % 3],
		ProductQualifiers: [[], ['AddOn'], ['AddOn', 'Trial'], []][index % 4],
		PromotionId: index % 17 === 0 ? '39NFJQT1PHSN:0008:39NFJQT1Q5J0' : '',
		ProductCategory: 'License-based',
		...realLineOf(customers, index),
	};
}

module.exports = { STRANGER, chargeOf, untidyLine };
