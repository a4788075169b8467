const { DAY, guid } = require('../data');
const { randomFrom } = require('./random');

/** Which customer plays which part. The others spend about the same each day. */
const PARTS = { quietAtWeekends: 0, monthlyCharge: 4, credited: 5, miner: 7, newcomer: 9 };
const METERS = [
	['Virtual Machines', 'Dv5 Series', 'app', 0.7],
	['Storage', 'Premium SSD', 'data', 0.3],
];

/** What a customer spends on a day, in cents: [its everyday use, what comes on top]. */
function spendOf(index, day, age) {
	const date = new Date(day);
	const usual =
		(2000 + 900 * (index % 9)) * (randomFrom(index * 1000 + date.getUTCDate())(90, 110) / 100);
	switch (index) {
		case PARTS.quietAtWeekends:
			return [[0, 6].includes(date.getUTCDay()) ? 900 : 9 * usual];
		case PARTS.monthlyCharge:
			return [usual, date.getUTCDate() === 1 && ['Marketplace', 'Backup Plan', 7500]];
		case PARTS.credited:
			return [usual, age === 5 && ['Credits', 'Service Credit', -21_000]];
		case PARTS.miner:
			return [usual, age <= 1 && ['Virtual Machines', 'NCasT4 v3 Series', 184_000, 'gpu-workers']];
		case PARTS.newcomer:
			return [age <= 2 ? usual + 7000 : 0];
		default:
			return [usual];
	}
}

function usageLine(customer, day, [MeterCategory, ProductName, group], cents) {
	const entitlement = guid(`${customer.id} ${group === 'data'}`);
	// Azure's ids and resource groups come in either letter case.
	const asSent = (text) => (new Date(day).getUTCDate() % 2 ? text : text.toUpperCase());
	return {
		CustomerId: customer.id,
		CustomerName: customer.name,
		CustomerDomainName: customer.domain,
		SubscriptionId: customer.usage.id,
		EntitlementId: asSent(entitlement),
		EntitlementDescription: group === 'data' ? 'Archive' : 'Production',
		UsageDate: new Date(day).toISOString().replace('.000', ''),
		MeterCategory,
		ProductName,
		ResourceGroup: asSent(group),
		ResourceLocation: group === 'gpu-workers' ? 'southeastasia' : 'westeurope',
		ResourceURI: asSent(
			`/subscriptions/${entitlement}/resourceGroups/${group}/providers/${MeterCategory.replace(' ', '')}/${group}-1`,
		),
		ChargeType: 'new',
		BillingPreTaxTotal: Math.round(cents * 1000) / 100_000,
		BillingCurrency: 'USD',
	};
}

/** The unbilled daily usage that can be had at `now`. Its newest day is yesterday, and is half there. */
function untidyUsage(customers, period, now) {
	const today = new Date(now - (now % DAY));
	const startOf = (months) => Date.UTC(today.getUTCFullYear(), today.getUTCMonth() + months);
	const [from, until] = period === 'current' ? [startOf(0), +today] : [startOf(-1), startOf(0)];
	const lines = [];
	for (let day = from; day < until; day += DAY) {
		const age = (today - day) / DAY - 1;
		const share = age === 0 ? 0.5 : 1;
		for (const [index, customer] of customers.entries()) {
			const [everyday, extra] =
				customer.usage && customer.isRelated ? spendOf(index, day, age) : [];
			for (const meter of everyday ? METERS : [])
				lines.push(usageLine(customer, day, meter, everyday * meter[3] * share));
			if (extra)
				lines.push(
					usageLine(customer, day, [extra[0], extra[1], extra[3] ?? 'app'], extra[2] * share),
				);
		}
	}
	return lines;
}

module.exports = { PARTS, untidyUsage };
