import type { INodeProperties } from 'n8n-workflow';

import { RELATIONSHIPS } from '../../../domain/gdap/relationships';
import { LICENSES, openList } from '../../../domain/prices/priceList';
import type { ApiClient } from '../../../plumbing/api/client';
import { BILLING, GDAP, PRICES, REFERRALS, type Service } from '../../../plumbing/api/clouds';
import { INTERACTIVE_RETRIES } from '../../../plumbing/api/retries';
import { attempt, unwrap } from '../../../plumbing/common/problem';
import { connect } from '../../../plumbing/n8n/connect';
import type { Call } from '../../call';
import { guarded, passed, type Verdict } from './verdict';

/** Each shows its credential in the node. */
export const credentialSwitches: INodeProperties[] = [
	{
		displayName: 'Check Billing Credential',
		name: 'checkBilling',
		type: 'boolean',
		noDataExpression: true,
		default: false,
		description: 'Whether to also check the credential for invoice lines',
	},
	{
		displayName: 'Check Referrals and Prices Credential',
		name: 'checkReferrals',
		type: 'boolean',
		noDataExpression: true,
		default: false,
		description: 'Whether to also check the credential for referrals and prices',
	},
	{
		displayName: 'Check GDAP Credential',
		name: 'checkGdap',
		type: 'boolean',
		noDataExpression: true,
		default: false,
		description: 'Whether to also check the credential for GDAP',
	},
];

/** n8n can hide a credential only by a parameter's value, so the other operations have these, off. */
export const switchesOff: INodeProperties[] = credentialSwitches.map(({ displayName, name }) => ({
	displayName,
	name,
	type: 'hidden',
	default: false,
}));

/** Starting an export is costly, so this asks for one that cannot exist: a 404 means that we were let in. */
async function readBilling(client: ApiClient): Promise<void> {
	const path = '/v1.0/reports/partners/billing/operations/00000000-0000-0000-0000-000000000000';
	const read = await attempt(async () => await client.json({ path }));
	if (read.ok || read.problem.facts.status !== 404) unwrap(read);
}

async function readPrices(client: ApiClient): Promise<void> {
	(await openList(client, { market: 'US', view: LICENSES, timeline: 'current' })).destroy();
}

const CHECKS: Array<
	[option: string, what: string, Service, (client: ApiClient) => Promise<unknown>]
> = [
	['checkBilling', 'invoice lines', BILLING, readBilling],
	[
		'checkReferrals',
		'referrals',
		REFERRALS,
		async (client) =>
			await client.json({ path: '/v1.0/engagements/referrals', query: { $top: 1 } }),
	],
	['checkReferrals', 'prices', PRICES, readPrices],
	[
		'checkGdap',
		'GDAP relationships',
		GDAP,
		async (client) => await client.json({ path: RELATIONSHIPS }),
	],
];

export async function checkOtherCredentials(call: Call, deadline: AbortSignal): Promise<Verdict[]> {
	const verdicts: Verdict[] = [];
	// In turn, as two of them share a credential, whose token may need renewing.
	for (const [, what, service, read] of CHECKS.filter(([option]) => call.value(option, false))) {
		const check = `Read ${what}`;
		const found = await guarded(check, async () => {
			await read((await connect(call.context, service, INTERACTIVE_RETRIES)).until(deadline));
			return passed(check, `Its credential may read ${what}`);
		});
		verdicts.push(...found);
	}
	return verdicts;
}
