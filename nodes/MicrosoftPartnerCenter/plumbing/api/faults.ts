import { asRow, asText, lowerKeys, parseJson, type Json } from '../common/json';
import type { WireReply } from './wire';

/** What an error reply says, whichever of Microsoft's shapes it has. */
export interface Fault {
	code?: string;
	text?: string;
}

const MAX_TEXT_LENGTH = 300;

/** Services echo what they were sent, which can be a token or a URL with a secret in its query. */
export function withoutEchoedSecrets(text: string): string {
	return text
		.slice(0, 10 * MAX_TEXT_LENGTH)
		.replace(/(https?:\/\/[^\s?]*)\?[^\s'"]*/gi, '$1')
		.replace(/\b(Bearer |sig=)[\w.~+/%=-]{16,}|\beyJ[\w.-]{16,}/g, '…')
		.replace(/\s+/g, ' ')
		.trim()
		.slice(0, MAX_TEXT_LENGTH);
}

export function readFault(body: Json | undefined): Fault {
	const outer = asRow(body);
	const fields = { ...outer, ...asRow(outer.error) };
	const { code } = fields;
	const text =
		asText(fields.description) ??
		asText(fields.message) ??
		asText(fields.error_description) ??
		asText(fields.error) ??
		asText(body);
	// A description can itself be an error in JSON.
	const inner = text?.startsWith('{') ? readFault(lowerKeys(parseJson(text))).text : undefined;
	return {
		code: typeof code === 'number' ? String(code) : asText(code)?.slice(0, 60),
		text: inner ?? (text && withoutEchoedSecrets(text)),
	};
}

export function faultOf({ bytes, statusText }: WireReply): Fault {
	const json = parseJson(bytes);
	const plain = bytes.toString('utf8', 0, 10 * MAX_TEXT_LENGTH).trim();
	const fault = readFault(json === undefined && !plain.startsWith('<') ? plain : lowerKeys(json));
	return { code: fault.code, text: fault.text ?? asText(statusText) };
}

export function lacksMfa(reply: WireReply): boolean {
	if (reply.status !== 401 && reply.status !== 403) return false;
	const { code = '', text = '' } = faultOf(reply);
	return /\b(900421|10001)\b|MFA required/i.test(`${code} ${text} ${reply.statusText}`);
}

/** Our words for a code can be wrong, so the service's own always follow them. */
export function inItsOwnWords(speaker: string, text?: string): string {
	return text ? ` ${speaker} says: "${text}"` : '';
}
