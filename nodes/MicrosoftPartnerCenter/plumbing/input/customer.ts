import { failure, Problem, quote, success, type Result } from '../common/problem';
import { parseUrl } from '../common/urls';
import { asGuid, parseId, unwrapPasted } from './ids';

/** A text such as "Contoso.com" can be a domain or a name, and then has both. */
export interface CustomerReference {
	id?: string;
	domain?: string;
	name?: string;
}

const MAX_NAME_LENGTH = 256;
/** Nothing in such a name needs tidying, which is slow for each line of an invoice. */
const PLAIN_WORDS = /^[\w.-]+( [\w.-]+)*$/;
/** A link or an ID with a slip in it, which is told so and is not looked for as a name. */
const MEANT_AS_ID = /^https?:|\/customers\/|\.\.[/\\]|[0-9a-f]{8}-[0-9a-f]{4}|[0-9a-f]{24}/;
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

/** Reads a customer as people name one: by its ID, a link to it, its domain or its whole name. */
export function parseCustomer(value: unknown): Result<CustomerReference> {
	const parsed = parseId('customerId', value);
	if (parsed.ok) return success({ id: parsed.value });
	const pasted = typeof value === 'string' ? value.toLowerCase() : '';
	const text = unwrapPasted(pasted);
	const id = idInAdminCentreLink(text);
	if (id) return success({ id });
	// "Contoso S.A." and "Dr. Oetker" are no domains, though a line break can fall into a real one.
	const isSpaced =
		/\w\s+\w/.test(pasted) || (/\w\.\s+\w/.test(pasted) && !/\.onmicrosoft\.\w+$/.test(text));
	const domain = isSpaced ? undefined : DOMAIN.exec(text)?.[1];
	const name = typeof value === 'string' ? plainName(value) : '';
	if (domain) return success({ domain, ...(name.toLowerCase() === domain && { name }) });
	if (/[\p{L}\p{N}]/u.test(name) && name.length <= MAX_NAME_LENGTH && !MEANT_AS_ID.test(text))
		return success({ name });
	const { message, cure } = parsed.problem;
	return failure(
		message,
		`${cure} A domain such as contoso.onmicrosoft.com works too, and so does the customer's whole name.`,
	);
}

/** Without the differences that nobody sees: kinds and runs of space, and invisible marks. */
export function plainName(name: string): string {
	if (PLAIN_WORDS.test(name)) return name;
	return name
		.normalize()
		.replace(/\s+/g, ' ')
		.replace(/\p{Cf}/gu, '')
		.trim();
}

/** Word processors and phones curl apostrophes and quotes, and lengthen dashes. */
export function withPlainMarks(name: string): string {
	if (PLAIN_WORDS.test(name)) return name;
	return plainName(name)
		.replace(/[‘’ʼ`´]/g, "'")
		.replace(/[“”„]/g, '"')
		.replace(/[\p{Pd}−]/gu, '-');
}

/** Two names are the same when these are. */
export function comparableName(name: string): string {
	return withPlainMarks(name).toLowerCase();
}

export function cannotLookUp(
	credential: string,
	{ domain, name }: CustomerReference,
	forms: string,
): Problem {
	return new Problem(
		`The ${credential} credential cannot look up the ${domain ? 'domain' : 'name'} ${quote(domain ?? name)}`,
		`Use the customer's ${forms}. Customer > Get gives the ID for a name or a domain.`,
	);
}
