import type { INodeProperties } from 'n8n-workflow';

import { auditRecord } from './auditRecord';
import { cart } from './cart';
import { customer } from './customer';
import { event } from './event';
import { fraudAlert } from './fraudAlert';
import { gdapAssignment } from './gdapAssignment';
import { gdapRelationship } from './gdapRelationship';
import { invoice } from './invoice';
import { invoiceLine } from './invoiceLine';
import { license } from './license';
import type { Resource } from './operation';
import { order } from './order';
import { price } from './price';
import { provisioningStatus } from './provisioningStatus';
import { referral } from './referral';
import { registration } from './registration';
import { reseller } from './reseller';
import { subscription } from './subscription';
import { usageBudget } from './usageBudget';
import { usageRecord } from './usageRecord';
import { validationEvent } from './validationEvent';

export const RESOURCES: Record<string, Resource | undefined> = {
	auditRecord,
	cart,
	customer,
	event,
	fraudAlert,
	gdapAssignment,
	gdapRelationship,
	invoice,
	invoiceLine,
	license,
	order,
	price,
	provisioningStatus,
	referral,
	registration,
	reseller,
	subscription,
	usageBudget,
	usageRecord,
	validationEvent,
};

export const actionProperties: INodeProperties[] = [
	{
		displayName: 'Resource',
		name: 'resource',
		type: 'options',
		noDataExpression: true,
		options: [
			{ name: 'Audit Record', value: 'auditRecord' },
			{ name: 'Cart', value: 'cart' },
			{ name: 'Customer', value: 'customer' },
			{ name: 'Event', value: 'event' },
			{ name: 'Fraud Alert', value: 'fraudAlert' },
			{ name: 'GDAP Assignment', value: 'gdapAssignment' },
			{ name: 'GDAP Relationship', value: 'gdapRelationship' },
			{ name: 'Invoice', value: 'invoice' },
			{ name: 'Invoice Line', value: 'invoiceLine' },
			{ name: 'License', value: 'license' },
			{ name: 'Order', value: 'order' },
			{ name: 'Price', value: 'price' },
			{ name: 'Provisioning Status', value: 'provisioningStatus' },
			{ name: 'Referral', value: 'referral' },
			{ name: 'Registration', value: 'registration' },
			{ name: 'Reseller', value: 'reseller' },
			{ name: 'Subscription', value: 'subscription' },
			{ name: 'Usage Budget', value: 'usageBudget' },
			{ name: 'Usage Record', value: 'usageRecord' },
			{ name: 'Validation Event', value: 'validationEvent' },
		],
		default: 'usageRecord',
	},
	...Object.values(RESOURCES).flatMap((resource) => resource?.properties ?? []),
];
