import type { Row } from '../../plumbing/common/json';
import { keepOnly, withoutPlumbing } from '../simplify';

/** A table or spreadsheet should begin with who spent how much on what. */
const leadingColumns = keepOnly(
	'customerName',
	'customerDomain',
	'resourceName',
	'meterName',
	'totalCost',
	'currencyCode',
);

export function simplifyUsage(row: Row): Row {
	return { ...leadingColumns(row), ...withoutPlumbing(row) };
}
