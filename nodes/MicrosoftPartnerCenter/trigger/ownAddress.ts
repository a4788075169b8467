import type { IHookFunctions } from 'n8n-workflow';

import { Problem } from '../common/problem';
import { fetchSmall } from '../host/plainHttp';
import { parseAddress, TEST_ENDPOINT, type Address } from '../registration/address';
import type { Trigger } from '../registration/plan';
import { shortHash } from '../registration/roster';
import { OwnRoutes, type Post } from '../relay/ownRoutes';
import type { Settings, TriggerContext } from './settings';

const MAX_ANSWER_BYTES = 16 * 1024;
const INSTANCE_HASH_LENGTH = 8;

export function addressOf(context: TriggerContext): Address {
	const address = parseAddress(context.getNodeWebhookUrl('default') ?? '');
	if (!address || address.webhookId !== context.getNode().webhookId) {
		throw new Problem(
			'This trigger has no usable webhook ID',
			'Delete the node and add it again in the editor.',
		);
	}
	return address;
}

export function identify(context: IHookFunctions): Trigger {
	const address = addressOf(context);
	// `delete` is not told that it ends a test, and n8n's test endpoint can be renamed.
	const notes = context.getWorkflowStaticData('node');
	if (context.getMode() === 'manual') notes.testEndpoint = address.endpoint;
	return {
		...address,
		isTest: address.endpoint === TEST_ENDPOINT || address.endpoint === notes.testEndpoint,
		instance: shortHash(
			context.getInstanceId() + context.getInstanceBaseUrl(),
			INSTANCE_HASH_LENGTH,
		),
	};
}

export function posterFor(context: TriggerContext): Post {
	return async (request, timeout) =>
		await fetchSmall(
			context,
			{ ...request, method: 'POST' },
			{ timeout, maxBytes: MAX_ANSWER_BYTES },
		);
}

export function routesFrom(
	context: TriggerContext,
	self: Address & { isTest: boolean },
	{ relayBaseUrl }: Pick<Settings, 'relayBaseUrl'>,
): OwnRoutes {
	return new OwnRoutes(
		self,
		{ relayBaseUrl, editorUrl: context.getInstanceBaseUrl() },
		posterFor(context),
	);
}

export function cannotReachItself({ root }: OwnRoutes, reason: string): Problem {
	return new Problem(
		`n8n cannot reach itself at ${root}, because ${reason}`,
		"Set the trigger's option 'Relay Base URL' (relayBaseUrl) to an address at which it can, e.g. http://localhost:5678.",
	);
}
