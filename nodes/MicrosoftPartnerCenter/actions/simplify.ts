import type { Row } from '../plumbing/common/json';

export function keepOnly(...fields: string[]): (row: Row) => Row {
	return (row) =>
		Object.fromEntries(fields.filter((field) => field in row).map((field) => [field, row[field]]));
}

/** Drops the API's own bookkeeping, and fields that only repeat another. */
export function withoutPlumbing(row: Row): Row {
	const simple = { ...row };
	delete simple.links;
	delete simple.attributes;
	if (simple.id === simple.resourceId) delete simple.id;
	if (simple.name === simple.resourceName) delete simple.name;
	return simple;
}
