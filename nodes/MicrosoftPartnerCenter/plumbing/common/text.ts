/** For comparing Microsoft's words, which come as CustomerUser, customer_user and customer-user. */
export function lettersOf(value: unknown): string {
	return typeof value === 'string' ? value.replace(/[\s_-]/g, '').toLowerCase() : '';
}

/** "1 seat", "2 seats". */
export function counted(count: number, one: string, many = `${one}s`): string {
	return `${count} ${count === 1 ? one : many}`;
}

/** For searching, which ignores case, accents, and the kinds of dash, space and apostrophe. */
export function folded(text: string): string {
	if (/^[ -~]*$/.test(text)) return text.toLowerCase();
	return text
		.normalize('NFKD')
		.replace(/[\p{M}\p{Cf}]/gu, '')
		.replace(/[\p{Pd}−]/gu, '-')
		.replace(/[‘’]/g, "'")
		.toLowerCase();
}

/** A dash between words is no word: one title has it, and the next does not. */
export function wordsOf(search: string): string[] {
	return folded(search)
		.split(/\s+/)
		.filter((word) => word !== '' && word !== '-');
}

/** For text that somebody else wrote and that stands in a sentence of ours. */
export function oneLine(text: string, maxLength = 120): string {
	const line = text
		.replace(/[\s\p{Cc}]+/gu, ' ')
		.replace(/\p{Cf}/gu, '')
		.trim();
	return line.length > maxLength ? `${line.slice(0, maxLength)}…` : line;
}

/** The same order in every locale. */
export function byText(one: string, other: string): number {
	return Number(one > other) - Number(one < other);
}

/** Customers share names, so a name stands with its domain, or else with its id. */
export function customerInWords({
	customerName,
	customerDomain,
	customerId,
}: {
	customerName?: unknown;
	customerDomain?: unknown;
	customerId?: unknown;
}): string | undefined {
	const [name, mark] = [...new Set([customerName, customerDomain, customerId])].flatMap((part) =>
		typeof part === 'string' && part.trim() ? oneLine(part) : [],
	);
	return mark ? `${name} (${mark})` : name;
}
