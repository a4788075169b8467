import { asRow, asRows, asText, isRow, type Row } from '../common/json';
import { failure, quote, success, type Result } from '../common/problem';
import { lettersOf } from '../common/text';
import { asGuid, unwrapPasted } from '../input/ids';

export const GLOBAL_ADMINISTRATOR = '62e90394-69f5-4237-9190-012177145e10';

/** The usual ones, by template id. Listing all of Entra's would need a further permission. */
export const ROLE_NAMES = new Map([
	['9b895d92-2cd3-44c7-9d02-a6ac2d5ea5c3', 'Application Administrator'],
	['c4e39bd9-1100-46d3-8c65-fb160da0071f', 'Authentication Administrator'],
	['0526716b-113d-4c15-b2c8-68e3c22b9f80', 'Authentication Policy Administrator'],
	['b0f54661-2d74-4c50-afa3-1ec803f12efe', 'Billing Administrator'],
	['892c5842-a9a6-463a-8041-72aa08ca3cf6', 'Cloud App Security Administrator'],
	['158c047a-c907-4556-b7ef-446551a6b5f7', 'Cloud Application Administrator'],
	['7698a772-787b-4ac8-901f-60d6b08affd2', 'Cloud Device Administrator'],
	['b1be1c3e-b65d-4f19-8427-f6fa0d97feb9', 'Conditional Access Administrator'],
	['88d8e3e3-8f55-4a1e-953a-9b9898b8876b', 'Directory Readers'],
	['9360feb5-f418-4baa-8175-e2a00bac4301', 'Directory Writers'],
	['8329153b-31d0-4727-b945-745eb3bc5f31', 'Domain Name Administrator'],
	['29232cdf-9323-42fd-ade2-1d097af3e4de', 'Exchange Administrator'],
	[GLOBAL_ADMINISTRATOR, 'Global Administrator'],
	['f2ef992c-3afb-46b9-b7cf-a126ee74c451', 'Global Reader'],
	['729827e3-9c14-49f7-bb1b-9608f156bbb8', 'Helpdesk Administrator'],
	['3a2c62db-5318-420d-8d74-23affee5d9d5', 'Intune Administrator'],
	['4d6ac14f-3453-41d0-bef9-a3e0c569773a', 'License Administrator'],
	['7be44c8a-adaf-4e2a-84d6-ab2649e08a13', 'Privileged Authentication Administrator'],
	['e8611ab8-c189-46e8-94e1-60213ab1f814', 'Privileged Role Administrator'],
	['194ae4cb-b126-40b2-bd5b-6091b380977d', 'Security Administrator'],
	['5d6b6bb7-de71-4623-b4af-96380a352509', 'Security Reader'],
	['f023fd81-a637-4b56-95fd-791ac0226033', 'Service Support Administrator'],
	['f28a1f50-f6e7-4571-818b-6a12f2af6b6c', 'SharePoint Administrator'],
	['69091246-20e8-4a56-aa4d-066075b2a7a8', 'Teams Administrator'],
	['fe930be7-5e62-47db-91af-98c3a49a38b1', 'User Administrator'],
]);

export function canTakeOver(id: string): boolean {
	return id === GLOBAL_ADMINISTRATOR || (ROLE_NAMES.get(id)?.startsWith('Privileged') ?? false);
}

export function roleIdsOf({ accessDetails }: Row): string[] {
	return asRows(asRow(accessDetails).unifiedRoles).flatMap(
		({ roleDefinitionId }) => asText(roleDefinitionId)?.toLowerCase() ?? [],
	);
}

export function accessDetailsOf(roleIds: string[]): Row {
	return { unifiedRoles: roleIds.map((roleDefinitionId) => ({ roleDefinitionId })) };
}

export function namedRoles(roleIds: string[]): Row[] {
	return roleIds.map((id) => ({ id, name: ROLE_NAMES.get(id) ?? null }));
}

export function inWords(roleIds: string[]): string {
	return roleIds.map((id) => ROLE_NAMES.get(id) ?? id).join(', ');
}

export function areSameRoles(one: string[], other: string[]): boolean {
	return one.every((id) => other.includes(id)) && other.every((id) => one.includes(id));
}

function roleIdIn(text: string): string | undefined {
	const pasted = unwrapPasted(text);
	const named = [...ROLE_NAMES].find(([, name]) => lettersOf(name) === lettersOf(pasted));
	return named?.[0] ?? asGuid(pasted);
}

/** Reads the picker's list, the `roles` of a row, or ids and names with commas between them. */
export function parseRoles(value: unknown): Result<string[]> {
	const texts = [value]
		.flat()
		.map((entry) => (isRow(entry) ? (entry.id ?? entry.roleDefinitionId ?? entry) : (entry ?? '')))
		.flatMap((entry) =>
			(typeof entry === 'string' ? entry : JSON.stringify(entry)).split(/[,;\n[\]]/),
		)
		.filter((text) => text.trim());
	if (texts.length === 0)
		return failure('No role is chosen', 'Nothing was changed. Choose at least one.');
	const unknown = texts.find((text) => !roleIdIn(text));
	return unknown
		? failure(
				`${quote(unknown.trim())} is not a role`,
				"Choose from the list, or give a role's template ID.",
			)
		: success([...new Set(texts.flatMap((text) => roleIdIn(text) ?? []))]);
}
