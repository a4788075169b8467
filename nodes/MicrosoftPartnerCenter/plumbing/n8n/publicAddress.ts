import type { IExecuteFunctions } from 'n8n-workflow';

import { parseUrl } from '../common/urls';

/** An action is not told n8n's webhook address, but a Wait node's is {root}/{endpoint}/{execution}. */
export function webhookRoot(context: IExecuteFunctions): string | undefined {
	const resumeUrl = context.evaluateExpression('{{ $execution.resumeUrl }}', 0);
	const url = parseUrl(typeof resumeUrl === 'string' ? resumeUrl : '');
	return url && url.origin + url.pathname.split('/').slice(0, -2).join('/');
}
