export type Json = string | number | boolean | null | Json[] | Row;
export type Row = { [field: string]: Json | undefined };

const MAX_DEPTH = 32;

export function isRow(value: unknown): value is Row {
	return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asRow(value: unknown): Row {
	return isRow(value) ? value : {};
}

export function asRows(value: unknown): Row[] {
	return Array.isArray(value) ? value.filter(isRow) : [];
}

export function asText(value: unknown): string | undefined {
	return typeof value === 'string' && value !== '' ? value : undefined;
}

export function isBlank(value: unknown): boolean {
	return (
		value === null ||
		value === undefined ||
		(typeof value === 'string' && !/[^\s\p{Cf}]/u.test(value))
	);
}

export function asTexts(value: unknown): string[] {
	return Array.isArray(value) ? value.filter((entry) => typeof entry === 'string') : [];
}

function isShallow(value: Json | undefined, depthLeft: number): boolean {
	if (typeof value !== 'object' || value === null) return true;
	return depthLeft > 0 && Object.values(value).every((child) => isShallow(child, depthLeft - 1));
}

/** Gives undefined for anything but JSON. */
export function parseAnyDepth(text: string): Json | undefined {
	try {
		return JSON.parse(text) as Json;
	} catch {
		return undefined;
	}
}

/** Also undefined for nesting deep enough to overflow a later stack. */
export function parseJson(source: Uint8Array | string): Json | undefined {
	const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
	const value = parseAnyDepth(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);
	return isShallow(value, MAX_DEPTH) ? value : undefined;
}

/** Maps whose keys somebody chose, such as a registration's properties or a resource's tags. */
const DATA_MAP =
	/^(properties|tags|parameters|additionalDetails|additionalInfo(rmation)?|provisioningContext|externalReferences?)$/i;
const FIELD_NAME = /^[A-Z][\w@.]*$/;

/** Microsoft sends both casings. Workflows see one: its field names begin in lower case. */
export function lowerKeys(value: Json | undefined): Json | undefined {
	if (Array.isArray(value)) return value.map((child) => lowerKeys(child) ?? null);
	if (!isRow(value)) return value;
	return Object.fromEntries(
		Object.entries(value).map(([key, child]) => [
			FIELD_NAME.test(key) ? key.charAt(0).toLowerCase() + key.slice(1) : key,
			isRow(child) && DATA_MAP.test(key) ? child : lowerKeys(child),
		]),
	);
}
