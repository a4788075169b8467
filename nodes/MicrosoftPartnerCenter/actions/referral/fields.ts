import type { INodeProperties } from 'n8n-workflow';

import { locator } from '../fields';

export const referralField: INodeProperties = {
	...locator('referralId', 'Referral', 'searchReferrals'),
	description: "The trigger gives its ID as 'referralId'",
};
