import { Problem } from '../common/problem';
import { BILLING, REFERRALS, type Service } from './clouds';
import { faultOf, lacksMfa } from './faults';
import { isTemporary, type WireReply } from './wire';

interface Words {
	message: string;
	cure: string;
	affectsAllCalls?: boolean;
}

export interface Caller {
	service: Service;
	appOnly: boolean;
	correlationId: string;
}

const NO_MFA: Words = {
	message: 'Partner Center requires multi-factor authentication (MFA), and this sign-in had none',
	cure: 'Require MFA for the account with a Conditional Access policy, then reconnect the credential.',
	affectsAllCalls: true,
};

const WRONG_AUDIENCE: Words = {
	message: 'The access token is for another audience than this API',
	cure: "Check the credential's 'Cloud', and that its type fits the resource, then reconnect it.",
	affectsAllCalls: true,
};

const NEEDS_USER: Words = {
	message: 'This operation needs a signed-in user, and the credential is App Only',
	cure: "Use a credential whose 'Sign-In Type' is App + User.",
	affectsAllCalls: true,
};

const BY_CODE = new Map<string, Words>([
	['900420', WRONG_AUDIENCE],
	['900329', NEEDS_USER],
	[
		'900309',
		{
			message: 'A Conditional Access policy blocks this sign-in',
			cure: "Ask the tenant's administrator to allow the account from the n8n server's address.",
		},
	],
	[
		'20002',
		{
			message: 'You have no reseller relationship with this customer',
			cure: 'Check the customer ID, or ask the customer to accept your reseller invitation.',
		},
	],
	[
		'800007',
		{
			message: 'Partner Center has no provisioning status for this subscription',
			cure: "Use Provisioning Status > Get for Order, or read 'status' with Subscription > Get.",
		},
	],
]);

function permissionCure({ service, appOnly }: Caller): string {
	if (service === BILLING) return 'Give the app PartnerBilling.Read.All, with admin consent.';
	if (service === REFERRALS) return 'Give the user the role Referral Admin or Referral User.';
	return appOnly
		? 'Link the app under Account settings > App management in Partner Center. Some operations need App + User.'
		: 'Add the user to the AdminAgents group. Provisioning status also needs the GDAP role Directory Reader on the customer.';
}

function cureByStatus(status: number, caller: Caller): string {
	if (status < 400)
		return "Redirects are not followed. Check the credential's 'Cloud' or 'API URL'.";
	if (status === 401) return `Reconnect the credential. ${permissionCure(caller)}`;
	if (status === 403) return permissionCure(caller);
	if (status === 404) return 'Check the IDs, and that the credential is for the right tenant.';
	if (status === 409) return 'Another change is in the way. Try again later.';
	if (status === 429) return 'Run the workflow again later, or less often.';
	if (status < 500) return "Check the node's parameters.";
	return 'Try again later. If it lasts, give Microsoft support the correlation ID.';
}

function chooseWords(reply: WireReply, caller: Caller): Words {
	const { status } = reply;
	const { code = '', text = 'no reason given' } = faultOf(reply);
	if (lacksMfa(reply)) return NO_MFA;
	if (status === 401 && /audience/i.test(text)) return WRONG_AUDIENCE;
	if (caller.service === REFERRALS && caller.appOnly && [401, 403].includes(status)) {
		return NEEDS_USER;
	}
	const verb =
		status === 429 ? 'is throttling requests' : status < 500 ? 'refused the request' : 'failed';
	return (
		BY_CODE.get(code) ?? {
			message: `${caller.service.label} ${verb}: ${text}`,
			cure: cureByStatus(status, caller),
			affectsAllCalls: status === 401 || status === 429,
		}
	);
}

export function explainReply(reply: WireReply, caller: Caller): Problem {
	const { message, cure, affectsAllCalls } = chooseWords(reply, caller);
	return new Problem(message, cure, {
		status: reply.status,
		code: faultOf(reply).code,
		correlationId: caller.correlationId,
		affectsAllCalls,
		isTransient: isTemporary(reply.status),
	});
}
