import { explainSignIn, refusedClient } from '../api/explainSignIn';
import {
	BLOCKED,
	describeBreak,
	type NoReply,
	type WireReply,
	type WireRequest,
} from '../api/wire';
import { problemQuoting } from '../common/problem';

/** The fields of interest on n8n's, axios's and the OAuth client's errors. */
export interface ThrownError {
	name?: string;
	message?: string;
	code?: unknown;
	cause?: ThrownError;
	body?: { error_description?: string };
	config?: { url?: string };
	response?: { status: number; statusText?: string; headers?: object; data?: unknown };
	/** Before 2.34, n8n erases `cause`, and leaves only these. */
	httpCode?: string | null;
	messages?: string[];
	description?: string;
	context?: { data?: unknown };
}

export function toReply(
	status: number,
	statusText = '',
	headers: object = {},
	body?: unknown,
): WireReply {
	const bytes = Buffer.isBuffer(body) ? body : Buffer.from(typeof body === 'string' ? body : '');
	return { status, statusText, headers: { ...headers }, bytes };
}

function causesOf(error: ThrownError | undefined, depth = 5): ThrownError[] {
	return error && depth > 0 ? [error, ...causesOf(error.cause, depth - 1)] : [];
}

function wordsOf(error: ThrownError): string {
	return causesOf(error)
		.flatMap((cause) => [
			cause.body?.error_description,
			cause.message,
			cause.description,
			...(cause.messages ?? []),
		])
		.join('\n');
}

/** An error of n8n's SSRF protection has no code. */
export function readBreak(error: ThrownError, code = error.code): NoReply {
	return /request was blocked because/.test(wordsOf(error)) ? BLOCKED : describeBreak(String(code));
}

function noToken(reason: string): NoReply {
	return { reason: `Entra gave no token, because ${reason}`, neverSent: true };
}

function readWithoutCause(
	error: ThrownError,
	usesCertificate: boolean,
): WireReply | NoReply | undefined {
	const code = error.httpCode ?? '';
	if (code === 'EAUTH') throw refusedClient(wordsOf(error), { usesCertificate });
	if (/^E[A-Z_]+$/.test(code) || /CERT|SSL|TLS/.test(code)) return describeBreak(code);
	if (!/^\d{3}$/.test(code)) return undefined;
	// Only our own requests ask for their reply as bytes.
	const body = error.context?.data;
	return Buffer.isBuffer(body) ? toReply(Number(code), '', {}, body) : noToken('it failed');
}

/** Finds the API's reply or the broken connection in what n8n threw. Throws when no token can be had. */
export function readThrown(
	error: ThrownError,
	request: WireRequest,
	{ usesCertificate }: { usesCertificate: boolean },
): WireReply | NoReply {
	const causes = causesOf(error);
	const fromApi = causes.find((cause) => cause.config?.url === request.url);
	if (fromApi?.response) {
		const { status, statusText, headers, data } = fromApi.response;
		return toReply(status, statusText, headers, data);
	}
	const broken = readBreak(error, fromApi?.code);
	if (fromApi || broken === BLOCKED) return broken;

	const words = wordsOf(error);
	// Before 2.28, n8n takes no notice of a certificate, and misses a secret.
	if (usesCertificate && words.includes('Expected "clientSecret"'))
		throw refusedClient(words, { usesCertificate });
	const known = explainSignIn(words, { usesCertificate });
	if (known) throw known;
	const fromEntra = causes.find((cause) => cause.config);
	if (fromEntra) return noToken(fromEntra.response ? 'it failed' : readBreak(fromEntra).reason);
	const remains = error.cause ? undefined : readWithoutCause(error, usesCertificate);
	if (remains) return remains;
	throw problemQuoting(
		'n8n could not send the request',
		`${causes.at(-1)?.message}`,
		"Check the credential, and n8n's proxy settings.",
		{ affectsAllCalls: true },
	);
}
