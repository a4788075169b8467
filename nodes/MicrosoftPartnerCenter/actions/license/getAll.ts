import { listLicenses } from '../../domain/reads/licenses';
import type { Row } from '../../plumbing/common/json';
import { asText } from '../../plumbing/common/json';
import { unwrap } from '../../plumbing/common/problem';
import { counted, customerInWords, oneLine } from '../../plumbing/common/text';
import { parseFlag } from '../../plumbing/input/choices';
import { Call } from '../call';
import { filtersField, listFields, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { keepOnly } from '../simplify';
import { refusalOptions, scopeFromCustomer, sweepScope, withSummaries } from '../sweep';

function readSwitch(call: Call, name: string, label: string): boolean {
	return unwrap(parseFlag(call.filter(name, label), label));
}

function summaryOf(row: Row): string {
	const { bought, unassigned } = row;
	const product = oneLine(asText(row.productName) ?? asText(row.skuPartNumber) ?? 'a product');
	if (typeof bought !== 'number' || typeof unassigned !== 'number')
		return `${customerInWords(row)}: the seats of ${product} are not known.`;
	const state =
		unassigned < 0
			? `are bought, and ${-unassigned} more assigned`
			: `${unassigned === 1 ? 'is' : 'are'} unassigned`;
	return `${customerInWords(row)}: ${unassigned < 0 ? '' : `${unassigned} of `}${counted(bought, 'seat')} of ${product} ${state}.`;
}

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
		'customerDomain',
		'summary',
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
		const onlyUnassigned = readSwitch(call, 'onlyUnassigned', 'Only With Unassigned Seats');
		const onlyPaid = readSwitch(call, 'onlyPaid', 'Only Paid');
		const rows = sweepScope(call, async function* (customerId) {
			for await (const row of listLicenses(call.client, customerId)) {
				if (onlyPaid && row.kind !== 'paid') continue;
				if (!onlyUnassigned || row.unassigned === null || Number(row.unassigned) > 0) yield row;
			}
		});
		return withSummaries(rows, summaryOf);
	},
};
