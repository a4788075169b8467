/** For comparing Microsoft's words, which come as CustomerUser, customer_user and customer-user. */
export function lettersOf(value: unknown): string {
	return typeof value === 'string' ? value.replace(/[\s_-]/g, '').toLowerCase() : '';
}

/** "1 seat", "2 seats". */
export function counted(count: number, one: string, many = `${one}s`): string {
	return `${count} ${count === 1 ? one : many}`;
}
