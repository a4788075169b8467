import { Problem, problemQuoting, type ProblemFacts } from '../common/problem';
import type { Service } from './clouds';
import { cureOfCode, NO_KNOWN_CURE } from './curesByCode';
import { faultOf, inItsOwnWords, lacksMfa } from './faults';
import type { StoredToken } from './tenant';
import { isTemporary, type WireReply } from './wire';

interface Words {
	message: string;
	cure: string;
	affectsAllCalls?: boolean;
}

export interface Caller {
	service: Service;
	appOnly: boolean;
	storedToken?: StoredToken;
	correlationId: string;
	needsCustomerRole?: boolean;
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

export const STILL_APP_ONLY: Words = {
	message: 'The credential is set to App + User, and still has its token from App Only',
	cure: 'Open the credential and connect again.',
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
			cure: "Turn on the option 'Fall Back on Subscription', or use Provisioning Status > Get for Order.",
		},
	],
]);

/** Microsoft's code says whose refusal it is. The same code comes with different HTTP statuses. */
const ABOUT_ONE_RESOURCE = ['20002', '60003', '20003', '20000', '800002', '900118', '800007'];
const ABOUT_THE_CALLER = ['900308', '900150', '2032', '900309'];
const SERVICE_ERRORS = ['800003', '800094'];

function permissionCure({ service, appOnly, needsCustomerRole }: Caller): string {
	if (service.permissionCure) return service.permissionCure;
	if (needsCustomerRole)
		return 'Give the user a GDAP role on this customer, such as Directory Reader, and add the user to the AdminAgents group.';
	const cure = appOnly
		? 'Link the app under Account settings > App management in Partner Center. Some operations need App + User.'
		: 'Add the user to the AdminAgents group.';
	return `${cure} Indirect resellers have no API access: only direct-bill partners and indirect providers do.`;
}

function cureByStatus(status: number, caller: Caller): string {
	if (status < 400)
		return "Redirects are not followed. Check the credential's 'Cloud' or 'API URL'.";
	if (status === 401) return `Reconnect the credential. ${permissionCure(caller)}`;
	if (status === 403) return permissionCure(caller);
	if (status === 404) return 'Check the IDs, and that the credential is for the right tenant.';
	if (status === 409 || status === 412)
		return 'Another change, or a renewal, is in the way. Try again in two minutes.';
	if (status === 429) return 'Run the workflow again later, or less often.';
	if (status < 500) return "Check the node's parameters.";
	return 'Try again later. If it lasts, give Microsoft support the correlation ID.';
}

/** Codes that say no more than a status does. */
const STATUS_OF_CODE: Array<[RegExp, number]> = [
	[/^(2000|800002|900118|badRequest|invalidRequest|Request_BadRequest)$/i, 400],
	[/^(800001|InvalidAuthenticationToken|unauthenticated|unauthorized)$/i, 401],
	[/^(900308|900150|2032|forbidden|accessDenied|Authorization_RequestDenied)$/i, 403],
	[/^(1000|20000|20003|60003|900100|(item|resource)?NotFound)$/i, 404],
	[/^(conflict|preconditionFailed)$/i, 409],
];

/** A status alone is a guess at the cause, so it counts only where Microsoft has named none. */
function cureOf(status: number, code: string | undefined, caller: Caller): string {
	const meant = STATUS_OF_CODE.find(([pattern]) => pattern.test(code ?? ''))?.[1];
	const isBare = !code || /^[1-5]\d\d$/.test(code) || status < 400 || isTemporary(status);
	if (isBare) return cureByStatus(status, caller);
	return meant ? cureByStatus(meant, caller) : (cureOfCode(code) ?? NO_KNOWN_CURE);
}

function knownWords(reply: WireReply, caller: Caller): Words | undefined {
	const { status } = reply;
	const { code = '', text = '' } = faultOf(reply);
	if (lacksMfa(reply)) return NO_MFA;
	if (BY_CODE.has(code)) return BY_CODE.get(code);
	if (status === 401 && /audience/i.test(text)) return WRONG_AUDIENCE;
	// The price lists answer 400 for a sign-in that they do not accept.
	const isRefusedByUserOnlyApi =
		caller.service.needsUser &&
		(status === 400 || ([401, 403].includes(status) && !/^\d{4,}$/.test(code)));
	const needsUser = /accessed (by|with|using) app(lication)?[ -](only )?credentials/i.test(text);
	return needsUser || (isRefusedByUserOnlyApi && caller.appOnly) ? NEEDS_USER : undefined;
}

function blame(status: number, code: string, caller: Caller): ProblemFacts {
	const isAboutCaller = ABOUT_THE_CALLER.includes(code);
	if (ABOUT_ONE_RESOURCE.includes(code) || (isAboutCaller && caller.needsCustomerRole))
		return { isRefusal: true };
	const isTransient = isTemporary(status) || SERVICE_ERRORS.includes(code);
	if (isAboutCaller || code === '800001' || status === 401 || status === 429)
		return { affectsAllCalls: true, isTransient };
	return { isTransient, isRefusal: !isTransient && [400, 403, 404].includes(status) };
}

export function explainReply(reply: WireReply, caller: Caller): Problem {
	const { status } = reply;
	const { code, text } = faultOf(reply);
	const words = knownWords(reply, caller);
	const known =
		words === NEEDS_USER && !caller.appOnly && caller.storedToken !== 'user'
			? STILL_APP_ONLY
			: words;
	const facts = {
		status,
		code,
		correlationId: caller.correlationId,
		said: text,
		lacksMfa: known === NO_MFA,
		...(known?.affectsAllCalls ? { affectsAllCalls: true } : blame(status, code ?? '', caller)),
	};
	if (known)
		return new Problem(known.message, known.cure + inItsOwnWords('Microsoft', text), {
			...facts,
			shareable: { message: known.message, cure: known.cure },
		});
	const verb =
		status === 429 ? 'is throttling requests' : status < 500 ? 'refused the request' : 'failed';
	return problemQuoting(
		`${caller.service.label} ${verb}`,
		text ?? 'no reason given',
		cureOf(status, code, caller),
		facts,
	);
}
