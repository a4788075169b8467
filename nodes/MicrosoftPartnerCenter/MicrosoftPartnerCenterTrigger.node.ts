import {
	NodeConnectionTypes,
	type IExecuteFunctions,
	type IHookFunctions,
	type INodeExecutionData,
	type INodeType,
	type INodeTypeDescription,
	type ITriggerFunctions,
	type ITriggerResponse,
	type IWebhookFunctions,
	type IWebhookResponseData,
} from 'n8n-workflow';

import { getEvents } from './actions/pickers/events';
import { REFERRAL_EVENTS } from './domain/events/catalogue';
import { ALL_EVENTS } from './domain/events/selection';
import { receiveDelivery } from './trigger/delivery/delivery';
import { startExecution } from './trigger/execution/execution';
import { resumeIfPublished, startListening, stopListening } from './trigger/lifecycle/hooks';
import { triggerProperties } from './trigger/properties';
import { TRIGGER_PATH } from './trigger/registration/address';
import { RECEIPT } from './trigger/relay/ownRoutes';
import { THIS_PROCESS } from './trigger/thisProcess';
import { startTimedCheck } from './trigger/timer/timedCheck';

export class MicrosoftPartnerCenterTrigger implements INodeType {
	description: INodeTypeDescription = {
		displayName: 'Microsoft Partner Center Trigger',
		name: 'microsoftPartnerCenterTrigger',
		icon: {
			light: 'file:../../icons/partnerCenter.svg',
			dark: 'file:../../icons/partnerCenter.dark.svg',
		},
		group: ['trigger'],
		version: 1,
		subtitle: '={{ [].concat($parameter["events"]).join(", ").replace("*", "all events") }}',
		description: 'Starts the workflow when a subscription changes, an invoice is ready and more',
		eventTriggerDescription:
			"Waiting for Partner Center. For output now, set 'Test With' to Sample Event.",
		defaults: { name: 'Microsoft Partner Center Trigger' },
		inputs: [],
		outputs: [NodeConnectionTypes.Main],
		credentials: [
			// Not required, because a trigger that only receives needs none. Publishing checks.
			{
				name: 'microsoftPartnerCenterOAuth2Api',
				displayName: 'Partner Center Credential',
				required: false,
			},
			{
				name: 'microsoftPartnerCenterReferralsOAuth2Api',
				displayName: 'Referrals Credential (Only for Referral Details)',
				required: false,
				displayOptions: {
					show: { '/options.includeDetails': [true], events: [ALL_EVENTS, ...REFERRAL_EVENTS] },
				},
			},
		],
		webhooks: [
			{
				name: 'default',
				httpMethod: 'POST',
				responseMode: 'onReceived',
				// When a workflow starts, n8n answers with this and ignores the node's own reply.
				responseData: RECEIPT,
				path: TRIGGER_PATH,
			},
		],
		properties: triggerProperties,
	};

	methods = { loadOptions: { getEvents } };

	webhookMethods = {
		default: {
			async checkExists(this: IHookFunctions): Promise<boolean> {
				return await resumeIfPublished(this, THIS_PROCESS);
			},
			async create(this: IHookFunctions): Promise<boolean> {
				return await startListening(this, THIS_PROCESS);
			},
			async delete(this: IHookFunctions): Promise<boolean> {
				return await stopListening(this, THIS_PROCESS);
			},
		},
	};

	async webhook(this: IWebhookFunctions): Promise<IWebhookResponseData> {
		return await receiveDelivery(this, THIS_PROCESS);
	}

	async trigger(this: ITriggerFunctions): Promise<ITriggerResponse> {
		return await startTimedCheck(this, THIS_PROCESS);
	}

	async execute(this: IExecuteFunctions): Promise<INodeExecutionData[][]> {
		return [await startExecution(this, THIS_PROCESS)];
	}
}
