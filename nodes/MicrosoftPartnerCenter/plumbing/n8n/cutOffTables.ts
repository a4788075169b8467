import type { IExecuteFunctions } from 'n8n-workflow';

import { Problem } from '../common/problem';
import { itemsOfParent } from './parentItems';

const DEFAULT_LIMIT = 50;

/**
 * n8n's nodes for a data table or a database give 50 rows unless Return All is on, and do not say that there
 * are more. `expression` is the parameter as it is stored.
 */
export function requireAllRows(
	context: IExecuteFunctions,
	{ label, expression, rowCount }: { label: string; expression: unknown; rowCount: number },
): void {
	if (typeof expression !== 'string' || !expression.startsWith('=')) return;
	const parents = context.getParentNodes(context.getNode().name, { includeNodeParameters: true });
	for (const { name, type, disabled, parameters = {} } of parents) {
		const isTable = type === 'n8n-nodes-base.dataTable' && parameters.operation === 'get';
		if (disabled || parameters.returnAll === true || !(isTable || parameters.returnAll === false))
			continue;
		const limit = Number(parameters.limit) || DEFAULT_LIMIT;
		const isNamed = [`'${name}'`, `"${name}"`].some((quoted) => expression.includes(quoted));
		// Other nodes can stand between the table and this one. A look-up of one row is no list.
		const mayBeSource =
			isNamed || (isTable && (limit >= DEFAULT_LIMIT || (limit > 1 && limit === rowCount)));
		if (!mayBeSource || itemsOfParent(context, name).length < limit) continue;
		throw new Problem(
			`'${label}' may be cut off: the node '${name}' gives ${limit} rows at most`,
			`Turn on 'Return All' in the node '${name}'.`,
		);
	}
}
