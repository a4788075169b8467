import type {
	ILoadOptionsFunctions,
	INodeListSearchItems,
	INodeListSearchResult,
	INodePropertyOptions,
} from 'n8n-workflow';

import { getRelationship, RELATIONSHIPS } from '../../domain/gdap/relationships';
import { ROLE_NAMES } from '../../domain/gdap/roleNames';
import { canTakeOver, roleIdsOf } from '../../domain/gdap/roles';
import { GDAP } from '../../plumbing/api/clouds';
import { asRow, asText, type Row } from '../../plumbing/common/json';
import { parseId, withoutLocator } from '../../plumbing/input/ids';
import { choice, searchPages, withClient } from './listSearch';

function describeRelationship({ id, displayName, customer, status }: Row): INodeListSearchItems {
	return choice(asText(id) ?? '', asText(displayName), [asRow(customer).displayName, status]);
}

function describeRole(id: string): INodePropertyOptions {
	const name = ROLE_NAMES.get(id) ?? id;
	return { name: canTakeOver(id) ? `${name} (can take the tenant over)` : name, value: id };
}

export async function searchRelationships(
	this: ILoadOptionsFunctions,
	filter?: string,
	token?: string,
): Promise<INodeListSearchResult> {
	const search = {
		first: { path: RELATIONSHIPS },
		token,
		describe: describeRelationship,
		contains: filter,
	};
	return await withClient(this, async (client) => await searchPages(client, search), GDAP);
}

export async function getRoles(this: ILoadOptionsFunctions): Promise<INodePropertyOptions[]> {
	return await Promise.resolve([...ROLE_NAMES.keys()].map(describeRole));
}

/** Until a relationship is chosen, or while it is an expression, all roles are offered. */
export async function getRolesOfRelationship(
	this: ILoadOptionsFunctions,
): Promise<INodePropertyOptions[]> {
	const chosen = parseId(
		'relationshipId',
		withoutLocator(this.getNode().parameters.relationshipId),
	);
	if (!chosen.ok) return await getRoles.call(this);
	return await withClient(
		this,
		async (client) => roleIdsOf(await getRelationship(client, chosen.value)).map(describeRole),
		GDAP,
	);
}
