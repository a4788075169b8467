import { Problem } from '../plumbing/common/problem';
import type { Environment } from './environment';
import { parseAddress, type Address } from './registration/address';
import { shortHash } from './registration/roster';
import { HOW_TO_REACH_ITSELF, OwnRoutes, type Responder } from './relay/ownRoutes';
import type { Settings } from './settings';

const INSTANCE_HASH_LENGTH = 8;

export function ownAddress(webhookUrl: string | undefined, { webhookId }: Environment): Address {
	const address = parseAddress(webhookUrl ?? '');
	if (address?.webhookId === webhookId) return address;
	throw new Problem(
		'This trigger has no usable webhook ID',
		'Delete the node and add it again in the editor.',
	);
}

export function instanceHash({ instanceId, editorUrl }: Environment): string {
	return shortHash(instanceId + editorUrl, INSTANCE_HASH_LENGTH);
}

export function ownResponder(
	{ instanceId, workflowId }: Environment,
	{ root }: Address,
): Responder {
	return {
		n8n: shortHash(instanceId + root, INSTANCE_HASH_LENGTH),
		workflow: shortHash(workflowId, INSTANCE_HASH_LENGTH),
	};
}

export function routesFrom(
	{ editorUrl, post }: Environment,
	self: Address & { isTest: boolean },
	{ relayBaseUrl }: Pick<Settings, 'relayBaseUrl'>,
): OwnRoutes {
	return new OwnRoutes(self, { relayBaseUrl, editorUrl }, post);
}

export function cannotReachItself(
	{ root }: OwnRoutes,
	{ reason, cure = HOW_TO_REACH_ITSELF }: { reason: string; cure?: string },
): Problem {
	return new Problem(`n8n cannot reach itself at ${root}, because ${reason}`, cure);
}
