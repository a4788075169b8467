import type {
	IDataObject,
	IExecuteFunctions,
	IHookFunctions,
	ITriggerFunctions,
	IWebhookFunctions,
	Logger,
} from 'n8n-workflow';

import type { ApiClient } from '../plumbing/api/client';
import { PARTNER_CENTER, REFERRALS, type Service } from '../plumbing/api/clouds';
import { INTERACTIVE_RETRIES, type RetryPolicy } from '../plumbing/api/retries';
import type { Clock } from '../plumbing/common/time';
import { credentialIdOf, type connect } from '../plumbing/n8n/connect';
import { posterFor, type fetchSmall, type Post } from '../plumbing/n8n/plainHttp';
import { shortHash } from './registration/roster';
import type { TriggerOptions, TriggerParameters } from './settings';
import type { Fetcher } from './signature/download';
import type { ProcessMemory } from './state/processMemory';

type Context = IHookFunctions | IWebhookFunctions | ITriggerFunctions | IExecuteFunctions;

/** A test hands in its own, to run weeks in seconds, and restarts it by making a new memory. */
export interface Process {
	clock: Clock;
	memory: ProcessMemory;
	connect: typeof connect;
	fetchSmall: typeof fetchSmall;
}

/** What the trigger needs of n8n. It is read once at the node's edge, and passed down as it is. */
export interface Environment extends Pick<Process, 'clock' | 'memory'> {
	parameters: TriggerParameters;
	/** Names this node in this workflow of this n8n, through edits and renames. */
	triggerId: string;
	workflowId: string;
	webhookId: string;
	/** n8n stores it with the workflow after a hook and after an execution. */
	staticData: IDataObject;
	instanceId: string;
	editorUrl: string;
	credentialId?: string;
	hasReferralsCredential: boolean;
	logger: Logger;
	connect(service?: Service, retryPolicy?: RetryPolicy): Promise<ApiClient>;
	post: Post;
	download: Fetcher;
}

function readParameter(context: Context, name: string, fallback: unknown): unknown {
	// Only `execute()` reads parameters by item.
	return 'getExecutionCancelSignal' in context
		? context.getNodeParameter(name, 0, fallback)
		: context.getNodeParameter(name, fallback);
}

export function readEnvironment(
	context: Context,
	{ clock, memory, connect, fetchSmall }: Process,
): Environment {
	const node = context.getNode();
	const workflowId = context.getWorkflow().id ?? '';
	const instanceId = context.getInstanceId();
	return {
		clock,
		memory,
		parameters: {
			events: readParameter(context, 'events', []),
			testWith: readParameter(context, 'testWith', 'realEvent'),
			options: readParameter(context, 'options', {}) as TriggerOptions,
		},
		triggerId: shortHash(`${instanceId} ${workflowId} ${node.id}`, 16),
		workflowId,
		webhookId: node.webhookId ?? '',
		staticData: context.getWorkflowStaticData('node'),
		instanceId,
		editorUrl: context.getInstanceBaseUrl(),
		credentialId: credentialIdOf(context, PARTNER_CENTER),
		hasReferralsCredential: credentialIdOf(context, REFERRALS) !== undefined,
		logger: context.logger,
		connect: async (service = PARTNER_CENTER, retryPolicy = INTERACTIVE_RETRIES) =>
			await connect(context, service, retryPolicy),
		post: posterFor(context, fetchSmall),
		download: async (url, limits) => await fetchSmall(context, { url }, limits),
	};
}
