import { isRow } from '../common/json';
import { failure, quote, success, type Result } from '../common/problem';
import { parseUrl } from '../common/urls';

const GUID = /^([0-9a-f]{8})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{12})$/i;
/** An audit id joins up to four GUIDs, an operation's name and a time. */
const PLAIN_ID = /^[\w-]{1,400}$/;
const PARTNER_CENTER_HOST =
	/(^|\.)(admin|partner|partnercenter|partnercenterapi)\.(microsoft\.com|microsoftonline\.(cn|us))$/;

export function asGuid(text: string): string | undefined {
	return GUID.exec(text)?.slice(1).join('-').toLowerCase();
}

/** GUIDs are compared in lower case. Other ids keep their case, which can matter. */
export function asPlainId(text: string): string | undefined {
	if (!PLAIN_ID.test(text)) return undefined;
	return /^[0-9a-f]{8}(-[0-9a-f]+){4,}$/i.test(text) ? text.toLowerCase() : text;
}

/** Links put the invoice's type before its number, and the routes take the number alone. */
export function asInvoiceId(text: string): string | undefined {
	return asPlainId(text.replace(/^(OneTime|Recurring)-/i, ''));
}

interface IdKind {
	label: string;
	/** The path segment that stands before this id in a URL. */
	collection: string;
	/** The same in the portal's own links, where it differs. */
	inPortal?: string;
	example: string;
	read(text: string): string | undefined;
}

function guidKind(label: string, collection: string): IdKind {
	return { label, collection, example: '3f2b8c1e-5a47-4d09-9b6e-7c1d2e3f4a5b', read: asGuid };
}

export const ID_KINDS = {
	customerId: guidKind('customer', 'customers'),
	subscriptionId: guidKind('subscription', 'subscriptions'),
	referralId: guidKind('referral', 'referrals'),
	correlationId: guidKind('correlation', 'validationevents'),
	groupId: guidKind('group', 'groups'),
	cartId: guidKind('cart', 'carts'),
	relationshipId: {
		label: 'relationship',
		collection: 'granularadminrelationships',
		inPortal: 'adminrelationships',
		example: '6b1f0c9e-27d4-4a58-b3e1-9c0d5f7a2e84-3f2b8c1e-5a47-4d09-9b6e-7c1d2e3f4a5b',
		read: (text) =>
			/^[0-9a-f]{8}(-[0-9a-f]{4,12}){4,9}$/i.test(text) ? text.toLowerCase() : undefined,
	},
	orderId: { label: 'order', collection: 'orders', example: '5d1c7e90a3b2', read: asPlainId },
	invoiceId: {
		label: 'invoice',
		collection: 'invoices',
		example: 'G012345678',
		read: (text) => asInvoiceId(text)?.toUpperCase(),
	},
} satisfies Record<string, IdKind>;

export type IdName = keyof typeof ID_KINDS;

export function segmentAfter(path: string, collection: string): string | undefined {
	const segments = path.split(/[/?#&]/);
	const position = segments.findIndex((segment) => segment.toLowerCase() === collection);
	return position === -1 ? undefined : segments[position + 1];
}

export function unwrapPasted(text: string): string {
	// Format characters (Cf) are the invisible marks that come along from chats and spreadsheets.
	return text
		.replace(/[\s\p{Cf}]/gu, '')
		.replace(/\p{Pd}/gu, '-')
		.replace(/^[{("'<“‘]{1,3}|[})"'>”’]{1,3}$/g, '');
}

function idInUrl(text: string, kind: IdKind): string | undefined {
	const url = parseUrl(/^https?:/i.test(text) ? text : `https://${text}`);
	if (!url || !PARTNER_CENTER_HOST.test(url.hostname)) return undefined;
	const after = (name = kind.collection): string | undefined =>
		segmentAfter(url.pathname + url.hash, name);
	return kind.read(after() ?? after(kind.inPortal) ?? '');
}

/** Reads an id as people paste it. What comes out is safe as one segment of a path. */
export function parseId(name: IdName, value: unknown): Result<string> {
	const kind: IdKind = ID_KINDS[name];
	const cure = `Use an ID such as ${kind.example}, or a Partner Center URL that has the ID after "/${kind.collection}/".`;
	const text = typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
	if (value === undefined || value === null || text?.trim() === '') {
		return failure(`The ${kind.label} ID is empty`, cure);
	}
	const pasted = unwrapPasted(text ?? '');
	const id = pasted.includes('/') ? idInUrl(pasted, kind) : kind.read(pasted);
	return id ? success(id) : failure(`${quote(value)} is not a valid ${kind.label} ID`, cure);
}

/** A locator's mode is ignored, so a URL pasted where an ID belongs works too. */
export function withoutLocator(parameter: unknown): unknown {
	return isRow(parameter) && 'mode' in parameter ? parameter.value : parameter;
}
