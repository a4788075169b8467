import { resellerIdOf, RESELLERS } from '../../domain/reads/resellers';
import { allRows } from '../../plumbing/api/paging';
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
