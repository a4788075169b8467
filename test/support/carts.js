const { locator } = require('./workflows');

const line = (offerId, quantity, termDuration, billingCycle) => ({
	offerId: locator(offerId),
	quantity,
	termDuration,
	billingCycle,
});

/** Three seats at 10.85 a month, which is 390.60 for the year. */
const STANDARD = line('CFQ7TTC0LDPB:0001', 3, 'P1Y', 'monthly');
/** Two seats for 457.68, in an order of their own. */
const PREMIUM = line('CFQ7TTC0LCHC:0002', 2, 'P1Y', 'annual');

const quoteFor = (customerId, lines = [STANDARD], more = {}) => ({
	customerId,
	lines: { line: lines },
	confirmPartnerOfRecord: true,
	...more,
});

module.exports = { PREMIUM, STANDARD, line, quoteFor };
