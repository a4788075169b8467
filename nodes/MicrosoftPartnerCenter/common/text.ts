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

/** A piece of a string keeps the whole chunk that it came in alive. */
export function detached(text: string): string {
	return Buffer.from(text).toString();
}
