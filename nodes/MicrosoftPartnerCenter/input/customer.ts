import { failure, success, type Result } from '../common/problem';
import { parseUrl } from '../common/urls';
import { asGuid, parseId, unwrapPasted } from './ids';

export type CustomerReference = { id: string; domain?: never } | { id?: never; domain: string };

const ADMIN_CENTRE_HOST = /^(admin\.microsoft\.com|admin\.cloud\.microsoft|portal\.office\.com)$/;
/** Also as it is left by a mail address, a link or a full stop. */
const DOMAIN =
	/^(?:https?:\/\/|(?:mailto:)?[\w.+'-]*@)?((?:[a-z0-9-]{1,63}\.){1,8}[a-z]{2,24})[./]?$/;

function idInAdminCentreLink(text: string): string | undefined {
	const url = parseUrl(/^https?:/.test(text) ? text : `https://${text}`);
	return url && ADMIN_CENTRE_HOST.test(url.hostname)
		? asGuid(unwrapPasted(url.searchParams.get('ctid') ?? ''))
		: undefined;
}

/** Reads a customer as people name one: by its ID, a link to it, or its domain. */
export function parseCustomer(value: unknown): Result<CustomerReference> {
	const parsed = parseId('customerId', value);
	if (parsed.ok) return success({ id: parsed.value });
	const pasted = typeof value === 'string' ? value.toLowerCase() : '';
	const text = unwrapPasted(pasted);
	const id = idInAdminCentreLink(text);
	if (id) return success({ id });
	// A company's name, such as "Contoso S.A.", is no domain.
	const domain = /\w\s+\w/.test(pasted) ? undefined : DOMAIN.exec(text)?.[1];
	if (domain) return success({ domain });
	const { message, cure } = parsed.problem;
	return failure(message, `${cure} A domain such as contoso.onmicrosoft.com works too.`);
}
