export function parseUrl(text: string, base?: string): URL | undefined {
	return URL.canParse(text, base) ? new URL(text, base) : undefined;
}

function isLoopback({ hostname }: URL): boolean {
	return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

export function isHttpsOrLoopback(url: URL): boolean {
	if (url.username || url.password) return false;
	return url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url));
}

const PRIVATE_HOSTS = [
	/^(0|10|127)(\.\d+){3}$/,
	/^(192\.168|169\.254|172\.(1[6-9]|2\d|3[01]))(\.\d+){2}$/,
	/^\[(::1?\]|f[cd][0-9a-f]{2}:|fe80:)/,
	/\.(localhost|local|internal)$/,
	/^[^.[]+$/,
];

export function isPrivate({ hostname }: URL): boolean {
	return PRIVATE_HOSTS.some((pattern) => pattern.test(hostname.replace(/\.$/, '')));
}

/** Other systems keep their secrets in the query or the user name, so neither is ever shown. */
export function withoutSecrets(text: string): string {
	const url = parseUrl(text);
	return url ? url.origin + url.pathname : text.split('?')[0];
}

/** A template tag for request paths that keeps every value inside its own segment. */
export function route(parts: TemplateStringsArray, ...values: string[]): string {
	return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}
