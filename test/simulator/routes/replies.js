function fault(status, code, description) {
	return { status, json: { code, description, data: [], source: 'PartnerFD' } };
}

function resource(objectType, fields) {
	return {
		...fields,
		links: { self: { uri: '/self', method: 'GET', headers: [] } },
		attributes: { objectType },
	};
}

function collection(items, next) {
	// The count is that of the page, which is one of the two things it can mean.
	return {
		json: {
			totalCount: items.length,
			items,
			...(next && { links: { next } }),
			attributes: { objectType: 'Collection' },
		},
	};
}

/** Pages by a continuation token, which the next link carries as a header. */
function paged({ path, query, headers }, all, largestPage, describe = (entry) => entry) {
	const size = Math.min(Number(query.size) || largestPage, largestPage);
	const token = headers['ms-continuationtoken'];
	const start = token ? JSON.parse(Buffer.from(token, 'base64')).skip : 0;
	const value = Buffer.from(JSON.stringify({ skip: start + size })).toString('base64');
	const next = start + size < all.length && {
		uri: `${path.replace(/^\/v1/, '')}?${new URLSearchParams({ ...query, seekOperation: 'Next' })}`,
		method: 'GET',
		headers: [{ key: 'MS-ContinuationToken', value }],
	};
	return collection(all.slice(start, start + size).map(describe), next);
}

const USER_ONLY = { userOnly: true };

module.exports = { USER_ONLY, collection, fault, paged, resource };
