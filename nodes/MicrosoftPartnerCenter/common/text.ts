/** For comparing Microsoft's words, which come as CustomerUser, customer_user and customer-user. */
export function lettersOf(value: unknown): string {
	return typeof value === 'string' ? value.replace(/[\s_-]/g, '').toLowerCase() : '';
}
