import { auditRequest } from '../../../domain/reads/auditWindows';
import { customersRequest } from '../../../domain/reads/customers';
import { fraudAlertsRequest } from '../../../domain/reads/fraudAlerts';
import { invoicesRequest } from '../../../domain/reads/invoices';
import { licensesRequest } from '../../../domain/reads/licenses';
import { subscriptionsRequest } from '../../../domain/reads/subscriptions';
import { meansNoUsage } from '../../../domain/reads/usage';
import type { ApiClient, ApiRequest } from '../../../plumbing/api/client';
import { STILL_APP_ONLY } from '../../../plumbing/api/explainReply';
import { dayAt } from '../../../plumbing/common/days';
import { asRow, asRows, asText } from '../../../plumbing/common/json';
import { attempt, unwrap, Problem } from '../../../plumbing/common/problem';
import { failed, guarded, passed, skipped, verdictOn, type Verdict } from './verdict';

const SIGN_IN = 'Sign-in';
const MFA = 'MFA';

const SILENCE = new Problem(
	'Partner Center did not answer in time',
	'Try again later. If it lasts, check that n8n can connect to it.',
);

function signedIn(
	{ settings: { appOnly, storedToken, tokenTenant } }: ApiClient,
	more: string,
): Verdict {
	const kind = appOnly && storedToken !== 'user' ? 'App Only' : 'App + User';
	const secret =
		storedToken === 'none'
			? ''
			: '. The secret or certificate could not be tested: n8n used its stored token, and needs them only when that expires, within about an hour';
	const tenant =
		tokenTenant && !tokenTenant.isAsEntered
			? `. The token is for the tenant ${tokenTenant.id}. If that is not yours, reconnect the credential`
			: '';
	return passed(SIGN_IN, `Signed in as ${kind}${more}${secret}${tenant}`);
}

function mfaVerdict(client: ApiClient, header?: string): Verdict {
	if (client.settings.appOnly) return passed(MFA, 'App Only needs no MFA');
	if (header === undefined)
		return passed(MFA, 'Partner Center accepts the sign-in, and does not say whether it had MFA');
	return header.toLowerCase() === 'true'
		? passed(MFA, 'The sign-in had MFA')
		: failed(
				MFA,
				'The sign-in had no MFA, and Partner Center may refuse it any day',
				'Require MFA for the account with a Conditional Access policy, then reconnect the credential.',
			);
}

/** A refusal of the route is not one of the sign-in, and an outage says nothing about either. */
function withoutCustomers(problem: Problem, client: ApiClient): Verdict[] {
	const { status, isTransient, affectsAllCalls } = problem.facts;
	if (problem.facts.lacksMfa) return [verdictOn(SIGN_IN, problem), verdictOn(MFA, problem)];
	if (status === 401 || (affectsAllCalls && !isTransient))
		return [verdictOn(SIGN_IN, problem), skipped(MFA, 'The sign-in failed')];

	const wasJudged = status !== undefined && status >= 400 && !isTransient;
	return [
		wasJudged
			? signedIn(client, '')
			: skipped(SIGN_IN, 'Partner Center did not say whether it accepts the sign-in'),
		skipped(MFA, 'Customers could not be read, and that call tells'),
		verdictOn(
			'Read customers',
			isTransient && status === undefined && !problem.facts.correlationId ? SILENCE : problem,
		),
	];
}

async function checkRoute(
	client: ApiClient,
	what: string,
	request?: ApiRequest,
): Promise<Verdict[]> {
	const check = `Read ${what}`;
	return await guarded(check, async () => {
		if (!request) return skipped(check, 'No customer could be read to try it on');
		const read = await attempt(async () => await client.json(request));
		if (read.ok || !meansNoUsage(read.problem)) unwrap(read);
		return passed(check, `This credential may read ${what}`);
	});
}

/** The sign-in, MFA, and one route of each kind. */
export async function checkAccess(client: ApiClient): Promise<Verdict[]> {
	const { appOnly, storedToken, tokenTenant } = client.settings;
	if (tokenTenant?.isAsEntered === false)
		return [
			failed(
				SIGN_IN,
				`n8n still uses a token for the tenant ${tokenTenant.id}, which is not the credential's 'Tenant ID'`,
				appOnly
					? 'Make a new credential for the other tenant, or put the former Tenant ID back.'
					: 'Reconnect the credential, or put the former Tenant ID back.',
			),
			skipped(MFA, 'The sign-in failed'),
		];
	if (!appOnly && storedToken === 'app')
		return [
			failed(SIGN_IN, STILL_APP_ONLY.message, STILL_APP_ONLY.cure),
			skipped(MFA, 'The sign-in failed'),
		];

	const signIn = await attempt(async () => {
		const reply = await client.send({ ...customersRequest(10), headers: { ValidateMfa: 'true' } });
		return {
			customers: asRows(asRow(client.readJson(reply)).items),
			mfa: reply.headers.ismfacompliant,
		};
	});

	const opening = signIn.ok
		? [signedIn(client, ', and customers can be read'), mfaVerdict(client, signIn.value.mfa)]
		: withoutCustomers(signIn.problem, client);

	const customers = signIn.ok ? signIn.value.customers : [];
	const customer =
		customers.find((one) => one.relationshipToPartner === 'reseller') ?? customers[0];
	const customerId = asText(customer?.id);
	const today = dayAt(client.settings.clock.now());
	const routes = await Promise.all([
		checkRoute(client, 'subscriptions', customerId ? subscriptionsRequest(customerId) : undefined),
		checkRoute(client, 'licenses', customerId ? licensesRequest(customerId) : undefined),
		checkRoute(client, 'Azure usage', { path: '/v1/usagesummary' }),
		checkRoute(client, 'invoices', invoicesRequest()),
		checkRoute(client, 'audit records', auditRequest({ startDate: today })),
		checkRoute(client, 'fraud alerts', fraudAlertsRequest({})),
	]);
	return [...opening, ...routes.flat()];
}
