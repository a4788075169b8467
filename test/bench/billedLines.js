// A large invoice and its price rules, for the benchmarks of bills.
const { REAL_MONTH, azure } = require('../simulator/charges');
const { exportFiles } = require('../simulator/invoiceLines');
const { createUntidyData } = require('../simulator/untidy');
const { untidyLine } = require('../simulator/untidy/lines');
const { sized } = require('./harness');

const [FEW, MANY] = sized([100_000, 1_000_000], [1000, 2000]);
const INVOICE = { id: 'G000000104', taxRate: 0.19 };
const BILLED = createUntidyData({ customerCount: sized(5000, 50) }).customers;
/** Each customer has the 13 license lines of a real month. The rest are Azure's meters, as on any invoice of this size. */
function billedLine(_, index) {
	const [{ id, name, domain }, round] = [
		BILLED[index % BILLED.length],
		Math.floor(index / BILLED.length),
	];
	const own =
		REAL_MONTH[round] ??
		azure(`Service ${round % 40}`, 1.25, {
			SkuId: String(round),
			ChargeStartDate: `2026-11-1${round % 10}`,
		});
	return {
		...untidyLine(BILLED, index, INVOICE),
		...own,
		CustomerId: id,
		CustomerName: name,
		CustomerDomainName: domain,
		TaxTotal: 0,
		Total: own.Subtotal,
	};
}
let files;
const billedExport = () => (files ??= exportFiles(BILLED, MANY, FEW, billedLine));
const centsBilled = (lines) =>
	Array.from(
		{ length: lines / BILLED.length },
		(_, round) => Math.round(100 * (REAL_MONTH[round]?.Subtotal ?? 1.25)) * BILLED.length,
	).reduce((sum, one) => sum + one);
const priceRules = JSON.stringify(
	BILLED.flatMap(({ domain }) => [
		{ customer: domain, markup: 12 },
		{ customer: domain, product: 'Microsoft 365 E3', monthlyPrice: 38 },
	]),
);

module.exports = { BILLED, FEW, INVOICE, MANY, billedExport, billedLine, centsBilled, priceRules };
