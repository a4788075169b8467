export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH';
export type HeaderMap = Record<string, string | undefined>;

export interface WireRequest {
	method: Method;
	url: string;
	headers: HeaderMap;
	body?: string;
	timeout: number;
	/** A success then has `stream`, and no bytes. */
	isStreamed?: boolean;
}

/** Must be read to its end or destroyed. */
export type ByteStream = AsyncIterable<Buffer> & { destroy(): void };

export interface WireReply {
	status: number;
	statusText: string;
	/** With names in lower case. */
	headers: HeaderMap;
	bytes: Buffer;
	stream?: ByteStream;
}

export interface NoReply {
	reason: string;
	/** No connection was made, so even a write is safe to repeat. */
	neverSent: boolean;
	timedOut?: boolean;
	/** Where the usual advice would not help. */
	cure?: string;
}

/** Sends one request with the credential's token. It throws only when no token can be had. */
export type Transport = (request: WireRequest) => Promise<WireReply | NoReply>;

export function isSuccess(status: number): boolean {
	return status >= 200 && status < 300;
}

export function isTemporary(status: number): boolean {
	return status >= 500 || status === 408 || status === 429;
}

export const BLOCKED: NoReply = {
	reason: "n8n's SSRF protection blocked the request",
	neverSent: true,
	cure: "Add the host to n8n's N8N_SSRF_ALLOWED_HOSTNAMES, or its address to N8N_SSRF_ALLOWED_IP_RANGES.",
};

const NEVER_SENT: Record<string, string | undefined> = {
	ECONNREFUSED: 'the connection was refused',
	ENOTFOUND: 'the host name is unknown',
	EAI_AGAIN: 'the host name could not be looked up',
	EHOSTUNREACH: 'the host is unreachable',
	ENETUNREACH: 'the network is unreachable',
};

/** Words for a network error's code. The error's own message can hold a URL with a signature. */
export function describeBreak(code: string): NoReply {
	const reason = NEVER_SENT[code];
	if (reason) return { reason, neverSent: true };
	if (/TIMEDOUT|ABORTED|CANCELED/.test(code))
		return { reason: 'it timed out', neverSent: false, timedOut: true };
	if (/CERT|SSL|TLS|SIGNATURE/.test(code)) {
		// A certificate is checked before anything is sent. Other faults of TLS can come later.
		return {
			reason: 'its TLS certificate was not accepted',
			neverSent: /CERT|SIGNATURE/.test(code),
		};
	}
	return { reason: 'the connection broke', neverSent: false };
}
