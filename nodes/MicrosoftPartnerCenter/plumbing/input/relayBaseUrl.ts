import { Problem } from '../common/problem';
import { parseUrl } from '../common/urls';

/** People also paste it without a scheme, or as a whole webhook URL. */
export function parseRelayBaseUrl(value = ''): string | undefined {
	const text = value.trim();
	if (!text) return undefined;
	const url = parseUrl(text.includes('://') ? text : `http://${text}`);
	if (!url || !['http:', 'https:'].includes(url.protocol) || url.username) {
		throw new Problem(
			"'Relay Base URL' is not a plain http or https address",
			'Enter where n8n reaches itself, e.g. http://localhost:5678.',
		);
	}
	return url.origin + url.pathname.replace(/\/webhook(-test)?(\/.*)?$|\/+$/, '');
}
