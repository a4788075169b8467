import type { INodeProperties } from 'n8n-workflow';

import { auditRecord } from './auditRecord';
import { customer } from './customer';
import { event } from './event';
import { fraudAlert } from './fraudAlert';
import { invoice } from './invoice';
import { invoiceLine } from './invoiceLine';
import { license } from './license';
import type { Resource } from './operation';
import { order } from './order';
import { provisioningStatus } from './provisioningStatus';
import { referral } from './referral';
import { registration } from './registration';
import { subscription } from './subscription';
import { usageBudget } from './usageBudget';
import { usageRecord } from './usageRecord';
import { validationEvent } from './validationEvent';

export const RESOURCES: Record<string, Resource | undefined> = {
	auditRecord,
	customer,
	event,
	fraudAlert,
	invoice,
	invoiceLine,
	license,
	order,
	provisioningStatus,
	referral,
	registration,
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
			{ name: 'Customer', value: 'customer' },
			{ name: 'Event', value: 'event' },
			{ name: 'Fraud Alert', value: 'fraudAlert' },
			{ name: 'Invoice', value: 'invoice' },
			{ name: 'Invoice Line', value: 'invoiceLine' },
			{ name: 'Licence', value: 'license' },
			{ name: 'Order', value: 'order' },
			{ name: 'Provisioning Status', value: 'provisioningStatus' },
			{ name: 'Referral', value: 'referral' },
			{ name: 'Registration', value: 'registration' },
			{ name: 'Subscription', value: 'subscription' },
			{ name: 'Usage Budget', value: 'usageBudget' },
			{ name: 'Usage Record', value: 'usageRecord' },
			{ name: 'Validation Event', value: 'validationEvent' },
		],
		default: 'usageRecord',
	},
	...Object.values(RESOURCES).flatMap((resource) => resource?.properties ?? []),
];
