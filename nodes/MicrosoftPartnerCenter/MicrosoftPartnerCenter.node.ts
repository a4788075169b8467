import {
	NodeConnectionTypes,
	type IExecuteFunctions,
	type INodeExecutionData,
	type INodeType,
	type INodeTypeDescription,
} from 'n8n-workflow';

import { actionProperties } from './actions/resources';
import { runItems } from './actions/runItems';
import { getEvents } from './pickers/events';
import { searchCustomers, searchInvoices, searchSubscriptions } from './pickers/searches';

export class MicrosoftPartnerCenter implements INodeType {
	description: INodeTypeDescription = {
		displayName: 'Microsoft Partner Center',
		name: 'microsoftPartnerCenter',
		icon: {
			light: 'file:../../icons/partnerCenter.svg',
			dark: 'file:../../icons/partnerCenter.dark.svg',
		},
		group: ['input'],
		version: [1, 1.1],
		defaultVersion: 1.1,
		subtitle: '={{ $parameter["operation"] + ": " + $parameter["resource"] }}',
		description: 'Read Azure usage, subscriptions and invoices, and change seats, as a CSP partner',
		defaults: { name: 'Microsoft Partner Center' },
		usableAsTool: true,
		inputs: [NodeConnectionTypes.Main],
		outputs: [NodeConnectionTypes.Main],
		credentials: [
			{
				name: 'microsoftPartnerCenterOAuth2Api',
				displayName: 'Partner Center Credential',
				required: true,
				displayOptions: { hide: { resource: ['invoiceLine', 'referral'] } },
			},
			{
				name: 'microsoftPartnerCenterBillingOAuth2Api',
				displayName: 'Billing Credential',
				required: true,
				displayOptions: { show: { resource: ['invoiceLine'] } },
			},
			{
				name: 'microsoftPartnerCenterReferralsOAuth2Api',
				displayName: 'Referrals Credential',
				required: true,
				displayOptions: { show: { resource: ['referral'] } },
			},
		],
		properties: actionProperties,
	};

	methods = {
		loadOptions: { getEvents },
		listSearch: { searchCustomers, searchInvoices, searchSubscriptions },
	};

	async execute(this: IExecuteFunctions): Promise<INodeExecutionData[][]> {
		return [await runItems(this)];
	}
}
