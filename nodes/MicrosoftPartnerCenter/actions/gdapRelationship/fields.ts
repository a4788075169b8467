import type { INodeProperties } from 'n8n-workflow';

import { unwrap } from '../../plumbing/common/problem';
import { cannotLookUp, parseCustomer } from '../../plumbing/input/customer';
import { parseId, withoutLocator } from '../../plumbing/input/ids';
import type { Call } from '../call';
import { customerFilter, locator } from '../fields';
import { keepOnly } from '../simplify';

export const relationshipField = locator('relationshipId', 'Relationship', 'searchRelationships');

export const tenantField: INodeProperties = {
	...customerFilter,
	description: "The customer's tenant ID, or a link to it",
};

export const rolesField: INodeProperties = {
	displayName: 'Role Names or IDs',
	name: 'roles',
	type: 'multiOptions',
	typeOptions: { loadOptionsMethod: 'getRoles' },
	default: [],
	required: true,
	description:
		'Choose from the list, or specify IDs using an <a href="https://docs.n8n.io/code/expressions/">expression</a>',
};

/** One that is there but empty is an error: it would mean every customer. */
export function readTenantId(call: Call, collection: 'filters' | 'options'): string | null {
	const values = call.value(collection, {}) as { customerId?: unknown };
	if (!('customerId' in values)) return null;
	const given = withoutLocator(values.customerId);
	const customer = parseCustomer(given);
	// That failure would offer a domain or a name, which GDAP cannot look up.
	if (!customer.ok) return unwrap(parseId('customerId', given));
	if (customer.value.id) return customer.value.id;
	throw cannotLookUp('GDAP', customer.value, 'tenant ID');
}

export const simplifyRelationship = keepOnly(
	'applied',
	'invitationUrl',
	'effects',
	'summary',
	'relationshipId',
	'displayName',
	'customerId',
	'customerName',
	'status',
	'endsAt',
	'atEnd',
	'hasLaterRelationship',
	'roles',
	'rolesLost',
	'duration',
	'autoExtendDuration',
);
