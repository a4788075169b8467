import {
	NodeConnectionTypes,
	type IExecuteFunctions,
	type INodeExecutionData,
	type INodeType,
	type INodeTypeDescription,
} from 'n8n-workflow';

import { searchOffers, searchResellers } from './actions/pickers/buying';
import { getEvents } from './actions/pickers/events';
import { getRoles, getRolesOfRelationship, searchRelationships } from './actions/pickers/gdap';
import { searchPricedProducts } from './actions/pickers/prices';
import {
	searchCustomers,
	searchInvoices,
	searchOrders,
	searchReferrals,
	searchSubscriptions,
} from './actions/pickers/searches';
import { actionProperties } from './actions/resources';
import { runItems } from './actions/runItems';

export class MicrosoftPartnerCenter implements INodeType {
	description: INodeTypeDescription = {
		displayName: 'Microsoft Partner Center',
		name: 'microsoftPartnerCenter',
		icon: {
			light: 'file:../../icons/partnerCenter.svg',
			dark: 'file:../../icons/partnerCenter.dark.svg',
		},
		group: ['input'],
		// With a `defaultVersion` beside a list, n8n would drop 'Custom API Call'.
		version: [1, 1.1],
		subtitle: '={{ $parameter["operation"] + ": " + $parameter["resource"] }}',
		description:
			'Read usage, invoices and prices, change and buy seats, and manage GDAP, as a CSP partner',
		defaults: { name: 'Microsoft Partner Center' },
		usableAsTool: true,
		inputs: [NodeConnectionTypes.Main],
		outputs: [NodeConnectionTypes.Main],
		credentials: [
			{
				name: 'microsoftPartnerCenterOAuth2Api',
				displayName: 'Partner Center Credential',
				required: true,
				displayOptions: {
					hide: {
						resource: ['gdapAssignment', 'gdapRelationship', 'invoiceLine', 'price', 'referral'],
					},
				},
			},
			{
				name: 'microsoftPartnerCenterBillingOAuth2Api',
				displayName: 'Billing Credential',
				required: true,
				displayOptions: {
					show: { resource: ['invoiceLine', 'registration'] },
					hide: { checkBilling: [false], source: ['file', 'items'] },
				},
			},
			{
				name: 'microsoftPartnerCenterReferralsOAuth2Api',
				displayName: 'Referrals and Prices Credential',
				required: true,
				displayOptions: {
					show: { resource: ['price', 'referral', 'registration'] },
					hide: { checkReferrals: [false] },
				},
			},
			{
				name: 'microsoftPartnerCenterGdapOAuth2Api',
				displayName: 'GDAP Credential',
				required: true,
				displayOptions: {
					show: { resource: ['gdapAssignment', 'gdapRelationship', 'registration'] },
					hide: { checkGdap: [false] },
				},
			},
		],
		properties: actionProperties,
	};

	methods = {
		loadOptions: { getEvents, getRoles, getRolesOfRelationship },
		listSearch: {
			searchCustomers,
			searchInvoices,
			searchOffers,
			searchOrders,
			searchPricedProducts,
			searchReferrals,
			searchRelationships,
			searchResellers,
			searchSubscriptions,
		},
	};

	async execute(this: IExecuteFunctions): Promise<INodeExecutionData[][]> {
		return [await runItems(this)];
	}
}
