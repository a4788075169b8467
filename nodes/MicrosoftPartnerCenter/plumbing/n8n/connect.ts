import type { IAllExecuteFunctions } from 'n8n-workflow';

import { ApiClient } from '../api/client';
import { resolveEndpoint, type CloudSettings, type Service } from '../api/clouds';
import { Pacer } from '../api/pacer';
import type { RetryPolicy } from '../api/retries';
import { storedTokenOf, tenantOf, tokenTenantOf, type SignIn } from '../api/tenant';
import { attempt, Problem, problemQuoting, unwrap } from '../common/problem';
import { systemClock } from './systemClock';
import { createTransport } from './transport';

export function credentialIdOf(
	context: IAllExecuteFunctions,
	service: Service,
): string | undefined {
	return context.getNode().credentials?.[service.credentialType]?.id ?? undefined;
}

type Credential = CloudSettings & SignIn & { grantType: string; clientCredentialType?: string };

async function readCredential(
	context: IAllExecuteFunctions,
	service: Service,
): Promise<Credential> {
	const read = await attempt(
		async () => await context.getCredentials<Credential>(service.credentialType),
	);
	if (read.ok) return read.value;
	const { facts } = read.problem;
	throw problemQuoting(
		'n8n could not read the credential',
		facts.said ?? '',
		'If it was deleted, open the node, choose another and publish again.',
		{
			affectsAllCalls: true,
			isTransient: !/does not exist|not found|decrypt/i.test(facts.said ?? ''),
		},
	);
}

/** Reads the credential, which is slow in n8n, and makes no request. */
export async function connect(
	context: IAllExecuteFunctions,
	service: Service,
	retryPolicy: RetryPolicy,
): Promise<ApiClient> {
	if (!context.getNode().credentials?.[service.credentialType]) {
		throw new Problem(
			`${service.label} needs a credential, and the node has none`,
			'Open the node and choose one.',
			{ affectsAllCalls: true },
		);
	}
	const credential = await readCredential(context, service);
	const endpoint = unwrap(resolveEndpoint(service, credential));
	return new ApiClient({
		endpoint,
		tenant: tenantOf(endpoint, credential),
		appOnly: credential.grantType === 'clientCredentials',
		storedToken: storedTokenOf(credential),
		tokenTenant: tokenTenantOf(credential),
		transport: createTransport(context, service.credentialType, {
			usesCertificate: credential.clientCredentialType === 'certificate',
		}),
		pacer: new Pacer(systemClock),
		retryPolicy,
		clock: systemClock,
	});
}
