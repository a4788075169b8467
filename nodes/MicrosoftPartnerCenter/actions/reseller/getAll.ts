import { allRows } from '../../api/paging';
import { resellerIdOf, RESELLERS } from '../../resources/resellers';
import { listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { withoutPlumbing } from '../simplify';

export const getAll: Operation = {
	effect: 'reads',
	fields: [...listFields, simplifyField],
	simplify: withoutPlumbing,
	async *run(call) {
		for await (const reseller of allRows(call.client, RESELLERS))
			yield {
				resellerId: resellerIdOf(reseller),
				resellerName: reseller.name ?? null,
				...reseller,
			};
	},
};
