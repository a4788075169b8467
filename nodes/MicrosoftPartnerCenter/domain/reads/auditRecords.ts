import {
	asText,
	isRow,
	lowerKeys,
	parseJson,
	type Json,
	type Row,
} from '../../plumbing/common/json';

/** These change with every write and say nothing to a person. */
const PLUMBING = new Set(['links', 'attributes']);

/** The record of a new customer holds its administrator's first password. */
function withoutPasswords(value: Json | undefined): Json | undefined {
	if (Array.isArray(value)) return value.map((child) => withoutPasswords(child) ?? null);
	if (!isRow(value)) return value;
	if (/password$/i.test(asText(value.key) ?? '')) return { ...value, value: null };
	const fields = Object.entries(value).filter(([key]) => !/password$/i.test(key));
	return Object.fromEntries(fields.map(([key, child]) => [key, withoutPasswords(child)]));
}

function parseEmbedded(value: Json | undefined): Json | undefined {
	const text = asText(value);
	return withoutPasswords((text && lowerKeys(parseJson(text))) ?? value);
}

function listChanges(before: Json | undefined, after: Json | undefined, field = ''): Row[] {
	const bothRows = isRow(before) && isRow(after);
	const alikeLists =
		Array.isArray(before) && Array.isArray(after) && before.length === after.length;
	if (!bothRows && !alikeLists) {
		const change = { field, before: before ?? null, after: after ?? null };
		return JSON.stringify(change.before) === JSON.stringify(change.after) ? [] : [change];
	}
	const [old, current] = [{ ...before }, { ...after }] as Row[];
	return [...new Set([...Object.keys(old), ...Object.keys(current)])]
		.filter((key) => !PLUMBING.has(key))
		.flatMap((key) => listChanges(old[key], current[key], field ? `${field}.${key}` : key));
}

/** Parses the JSON that a record embeds as text, and lists what differs between old and new. */
export function readAuditRecord(record: Row): Row {
	const before = parseEmbedded(record.resourceOldValue);
	const after = parseEmbedded(record.resourceNewValue);
	// Many records have no old value. Their empty list does not mean that nothing changed.
	const changesKnown = isRow(before) && isRow(after);
	const changes = changesKnown ? listChanges(before, after) : [];
	return {
		...record,
		resourceOldValue: before ?? null,
		resourceNewValue: after ?? null,
		...(record.customizedData !== undefined && {
			customizedData: withoutPasswords(record.customizedData),
		}),
		changes,
		quantityChange: changes.find(({ field }) => field === 'quantity') ?? null,
		changesKnown,
	};
}
