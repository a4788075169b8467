const { gzipSync } = require('node:zlib');
const { guid } = require('./data');
const { untidyLine } = require('./untidy/lines');

/** A line with the main columns of both datasets. No real one is public. */
function invoiceLine(customers, index) {
	const { id, name, domain, licenses } = customers[index % customers.length];
	// The sixtieth line brings the default export to its invoice's total.
	const amount = index === 59 ? 1890.88 : (index % 7) + 0.25;
	return {
		PartnerId: '0b7a5c1e-9d3f-4e62-8a41-6c2f7d9e1b35',
		CustomerId: id.toUpperCase(),
		CustomerName: name,
		CustomerDomainName: domain,
		InvoiceNumber: 'G000000104',
		SubscriptionId: licenses.id,
		EntitlementId: licenses.id,
		ProductName: 'Virtual Machines Dv5 Series – 東京',
		ChargeType: 'new',
		UsageDate: `2026-11-${String((index % 28) + 1).padStart(2, '0')}T00:00:00Z`,
		MeterName: `D${2 ** (index % 6)}s v5`,
		ResourceURI: `/subscriptions/${licenses.id}/resourceGroups/app/providers/Microsoft.Compute/virtualMachines/vm${index}`,
		AlternateId: guid(`line ${index}`).slice(-12),
		Quantity: 1 + (index % 24),
		Tier2MpnId: ['', '4100001', '4100002'][index % 3],
		Subtotal: amount,
		TaxTotal: 0,
		Total: amount,
		Currency: 'USD',
		BillingPreTaxTotal: amount,
		BillingCurrency: 'USD',
	};
}

/** Gzip files of JSON lines, each with a byte order mark and CRLF line ends. */
function exportFiles(customers, lineCount, linesAFile = 100_000, lineOf = invoiceLine) {
	const files = [];
	for (let start = 0; start < lineCount; start += linesAFile) {
		const length = Math.min(linesAFile, lineCount - start);
		const lines = Array.from({ length }, (_, offset) =>
			JSON.stringify(lineOf(customers, start + offset)),
		);
		files.push(gzipSync(`\ufeff${lines.join('\r\n')}\r\n`, { level: 1 }));
	}
	return files;
}

/** The same for the reconciliation of an untidy invoice. */
function untidyFiles(customers, lineCount, invoice, linesAFile) {
	return exportFiles(customers, lineCount, linesAFile, (_, index) =>
		untidyLine(customers, index, invoice),
	);
}

module.exports = { exportFiles, invoiceLine, untidyFiles };
