const { USER_ONLY, collection, fault, resource } = require('./replies');

const pdfOf = (id) =>
	Buffer.from(`%PDF-1.4\n%\xe2\xe3\xcf\xd3\n% Invoice ${id}\n%%EOF\n`, 'latin1');

function passes(invoice, filter) {
	if (filter.LeftFilter)
		return passes(invoice, filter.LeftFilter) && passes(invoice, filter.RightFilter);
	const difference = Date.parse(invoice.invoiceDate) - Date.parse(`${filter.Value} UTC`);
	return { greater_than_or_equals: difference >= 0, less_than_or_equals: difference <= 0 }[
		filter.Operator
	];
}

function invoiceRoutes(world) {
	function list({ query }) {
		const all = world.data.invoices.filter(
			(one) => !query.filter || passes(one, JSON.parse(query.filter)),
		);
		const ofType = (type) => all.filter(({ invoiceType }) => invoiceType === type);
		const offset = Number(query.offset ?? 0);
		const end = offset + Math.min(Number(query.size ?? Infinity), world.pageSize);
		const next = end < ofType('Recurring').length && {
			uri: `/invoices?${new URLSearchParams({ ...query, offset: end })}`,
			method: 'GET',
			headers: [],
		};
		// `size` and `offset` do not apply to new-commerce invoices.
		const page = [...ofType('OneTime'), ...ofType('Recurring').slice(offset, end)];
		return collection(
			page.map((one) => resource('Invoice', one)),
			next,
		);
	}

	const ofInvoice =
		(reply) =>
		({ params }) => {
			const invoice = world.data.invoices.find(({ id }) => id === params.id);
			return invoice ? reply(invoice) : fault(404, 1000, 'The invoice was not found.');
		};
	const statement = ({ id }) => ({
		headers: {
			'content-type': 'application/pdf',
			'content-disposition': `attachment; filename=Invoice_${id}.pdf`,
		},
		body: pdfOf(id),
	});

	return [
		['GET /v1/invoices', list],
		[
			'GET /v1/invoices/:id',
			ofInvoice((invoice) => ({ json: resource('Invoice', invoice) })),
			USER_ONLY,
		],
		['GET /v1/invoices/:id/documents/statement', ofInvoice(statement), USER_ONLY],
	];
}

module.exports = { invoiceRoutes, pdfOf };
