import type { INodeProperties } from 'n8n-workflow';

export const referralField: INodeProperties = {
	displayName: 'Referral ID',
	name: 'referralId',
	type: 'string',
	default: '',
	required: true,
	description: "The trigger gives it as 'referralId'",
};
