import type { ApiClient } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { collect } from '../../plumbing/common/inOrder';
import { asRow, type Row } from '../../plumbing/common/json';
import { attempt, unwrap } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { route } from '../../plumbing/common/urls';
import { guidOf } from '../reads/customers';

export const RELATIONSHIPS = '/v1.0/tenantRelationships/delegatedAdminRelationships';

export function relationshipPath(relationshipId: string): string {
	return RELATIONSHIPS + route`/${relationshipId}`;
}

export function statusOf({ status }: Row): string {
	return lettersOf(status);
}

/** What makes a relationship active that is not. */
export function cureOfStatus(relationship: Row): string {
	const status = statusOf(relationship);
	if (status === 'created')
		return 'It is a draft. Finish it with GDAP Relationship > Invite, or in Partner Center.';
	if (status === 'approvalpending') return 'Wait until the customer has accepted it.';
	if (['approved', 'activating'].includes(status))
		return 'The customer has accepted it, and Microsoft has not activated it yet. Try again later. If it stays so, ask Microsoft support, or invite the customer anew.';
	return /^(expir|terminat)/.test(status)
		? 'It has ended. Invite the customer anew.'
		: 'See it in Partner Center.';
}

export function customerIdOf({ customer }: Row): string | null {
	return guidOf(asRow(customer).tenantId) || null;
}

export async function getRelationship(client: ApiClient, relationshipId: string): Promise<Row> {
	return await client.row({ path: relationshipPath(relationshipId) });
}

/** Graph's filters are undocumented, so one that is refused is left out, and callers filter too. */
export async function listRelationships(
	client: ApiClient,
	hint?: { field: 'customer/tenantId' | 'displayName'; value: string },
): Promise<Row[]> {
	const $filter = hint && `${hint.field} eq '${hint.value.replaceAll("'", "''")}'`;
	const listed = await attempt(
		async () => await collect(allRows(client, { path: RELATIONSHIPS, query: { $filter } })),
	);
	if (!listed.ok && hint && listed.problem.facts.status === 400)
		return await listRelationships(client);
	// One that is added meanwhile can shift another onto the next page as well.
	return [...new Map(unwrap(listed).map((row) => [row.id, row])).values()];
}

export async function listOfCustomer(client: ApiClient, customerId: string): Promise<Row[]> {
	const listed = await listRelationships(client, { field: 'customer/tenantId', value: customerId });
	return listed.filter((relationship) => customerIdOf(relationship) === customerId);
}
