import { listLicenses } from '../../resources/licenses';
import { filtersField, listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { keepOnly } from '../simplify';
import { refusalOptions, scopeFromCustomer, sweepScope } from '../sweep';

export const getAll: Operation = {
	effect: 'reads',
	fields: [
		{
			displayName:
				"Unassigned does not mean reducible. The counts are the customer's whole tenant, with free seats and other sellers', and most seats can go only at renewal.",
			name: 'unassignedNotice',
			type: 'notice',
			default: '',
		},
		...scopeFromCustomer,
		...listFields,
		simplifyField,
		filtersField([
			{
				displayName: 'Only Paid',
				name: 'onlyPaid',
				type: 'boolean',
				default: false,
				description:
					"Whether to leave out the products that look free, and those that are not seats, such as storage. Each row's 'kind' says which it is.",
			},
			{
				displayName: 'Only With Unassigned Seats',
				name: 'onlyUnassigned',
				type: 'boolean',
				default: false,
				description: 'Whether to leave out the products whose seats are all assigned',
			},
		]),
		{ ...refusalOptions, displayOptions: { show: { scope: ['allCustomers'] } } },
	],
	simplify: keepOnly(
		'error',
		'customerId',
		'customerName',
		'customerNameError',
		'productName',
		'skuPartNumber',
		'skuId',
		'kind',
		'bought',
		'assigned',
		'unassigned',
		'expired',
		'warningUnits',
		'suspendedUnits',
		'capabilityStatus',
	),
	run(call) {
		const onlyUnassigned = call.filter('onlyUnassigned', 'Only With Unassigned Seats') === true;
		const onlyPaid = call.filter('onlyPaid', 'Only Paid') === true;
		return sweepScope(call, async function* (customerId) {
			for await (const row of listLicenses(call.client, customerId)) {
				if (onlyPaid && row.kind !== 'paid') continue;
				if (!onlyUnassigned || row.unassigned === null || Number(row.unassigned) > 0) yield row;
			}
		});
	},
};
