import { asRow, asRows, asText, isRow, type Row } from '../../plumbing/common/json';
import { failure, quote, success, type Result } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { asGuid, unwrapPasted } from '../../plumbing/input/ids';
import { ROLE_NAMES } from './roleNames';

export const GLOBAL_ADMINISTRATOR = '62e90394-69f5-4237-9190-012177145e10';

/** An application administrator can add credentials to an app that has those rights. */
export function canTakeOver(id: string): boolean {
	return /^(Global Administrator|Privileged |Partner Tier2 |(Cloud )?Application Administrator)/.test(
		ROLE_NAMES.get(id) ?? '',
	);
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
	// Entra's roles were once called Azure AD's.
	const letters = lettersOf(pasted).replace(/^azuread/, 'microsoftentra');
	const named = [...ROLE_NAMES].find(([, name]) => lettersOf(name) === letters);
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
	if (texts.length === 0) return failure('No role is chosen', 'Choose at least one.');
	const unknown = texts.find((text) => !roleIdIn(text));
	return unknown
		? failure(
				`${quote(unknown.trim())} is not a role`,
				"Choose from the list, or give a role's template ID.",
			)
		: success([...new Set(texts.flatMap((text) => roleIdIn(text) ?? []))]);
}
