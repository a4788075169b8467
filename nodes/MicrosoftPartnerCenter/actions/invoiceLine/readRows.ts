import { rowsIn } from '../../domain/billing/bills/userRows';
import type { Row } from '../../plumbing/common/json';
import { requireAllRows } from '../../plumbing/n8n/cutOffTables';
import type { Call } from '../call';

/** The rows of a user's sheet or table, all of them. */
export async function readRows(
	call: Call,
	name: string,
	label: string,
	value: unknown,
): Promise<Row[]> {
	const rows = await rowsIn(value, label);
	requireAllRows(call.context, { label, expression: call.stored(name), rowCount: rows.length });
	return rows;
}
