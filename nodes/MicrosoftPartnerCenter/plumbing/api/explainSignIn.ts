import { Problem } from '../common/problem';
import { inItsOwnWords, withoutEchoedSecrets } from './faults';

const RECONNECT = 'Open the credential and reconnect it.';

const MFA_CODES = [50076, 50078, 50079];

const ENTRA_ERRORS: Array<[codes: number[], message: string, cure: string]> = [
	[[7000215, 70002], 'The client secret is wrong', "Paste the secret's value, not its ID."],
	[
		[7000222],
		'The client secret has expired',
		'Create a new one under Certificates & secrets in Entra.',
	],
	[
		[700027],
		'Entra does not accept the certificate',
		'Upload it to the app, and check that the private key belongs to it.',
	],
	[
		[700016],
		'The app is not in this tenant',
		'Check the client ID and the tenant ID. A sandbox has its own of both.',
	],
	[
		[90002, 90038, 900023],
		'Entra does not know this tenant',
		"Check the credential's 'Tenant ID' and 'Cloud'.",
	],
	[
		[90124, 90130],
		'The sign-in needs your own tenant',
		"Enter your tenant's ID or domain as 'Tenant ID'.",
	],
	[[50011], "n8n's redirect URL is not registered", 'Add it to the app as a Web redirect URI.'],
	[
		[700025, 700084],
		'The redirect URL is registered for a public client or single-page app',
		'Register it under Web, then reconnect.',
	],
	[
		[65001, 90094],
		'The app has no consent for this API',
		'Grant admin consent under API permissions in Entra.',
	],
	[
		[650057, 65005],
		'The app lacks the permission for this API',
		'Add it under API permissions in Entra, and grant admin consent.',
	],
	[
		[500011, 650052, 50001],
		'The API is not present in this tenant',
		'Check that this is your CSP tenant, and add the API to the app in Entra.',
	],
	[
		MFA_CODES,
		'Entra asks for multi-factor authentication (MFA)',
		'Reconnect the credential, and complete MFA while signing in.',
	],
	[
		[700082, 70008],
		'The sign-in expired after 90 days without use',
		`${RECONNECT} A weekly call keeps it alive.`,
	],
	[
		[70043],
		'A sign-in frequency policy ended the sign-in',
		`${RECONNECT} Exempt the account from that policy.`,
	],
	[
		[53003],
		'A Conditional Access policy blocks the sign-in',
		"Allow the account from the n8n server's address.",
	],
	[
		[50057, 50020],
		'The user is disabled or not in this tenant',
		'Reconnect with an enabled member account.',
	],
	[
		[28000, 700022, 70011],
		'Entra does not accept the scope',
		"Check the credential's 'Cloud' or 'API URL'.",
	],
];

function signInProblem(message: string, cure: string, code?: string, text = ''): Problem {
	const correlationId = /Correlation ID: ([\w-]{36})/.exec(text)?.[1];
	const sentence = /AADSTS\d+: *(.*?) *(?:Trace ID:|$)/m.exec(text)?.[1];
	const said = sentence && withoutEchoedSecrets(sentence);
	return new Problem(message, cure + inItsOwnWords('Entra', said), {
		code,
		correlationId,
		affectsAllCalls: true,
		neverSent: true,
		lacksMfa: MFA_CODES.some((number) => code === `AADSTS${number}`),
		shareable: { message, cure },
	});
}

/** Explains a failure to get a token from the words in it, if they are known ones. */
export function explainSignIn(text: string, { usesCertificate = false } = {}): Problem | undefined {
	const number = /AADSTS(\d+)/.exec(text)?.[1];
	if (number) {
		const [, message, cure] = ENTRA_ERRORS.find(([codes]) => codes.includes(Number(number))) ?? [
			[],
			'Entra refused the sign-in',
			"Look up the code in Microsoft's list of AADSTS errors, then reconnect the credential.",
		];
		return signInProblem(message, cure, `AADSTS${number}`, text);
	}
	// n8n drops Entra's reason for an `invalid_grant`, so the likely ones are listed.
	if (/needs to be reconnected|refresh token is invalid, expired, revoked/.test(text)) {
		return signInProblem(
			'Entra no longer accepts the sign-in',
			`${RECONNECT} A sign-in ends after 90 days without use, when sessions or consent are revoked, and when a policy asks for MFA again.`,
		);
	}
	if (/credentials not connected|without access token/.test(text)) {
		const note = usesCertificate
			? ' n8n can sign in with a certificate only from version 2.28 on.'
			: '';
		return signInProblem(
			'The credential is not connected',
			`Open it and sign in. If that has just failed on Microsoft's page, check 'Tenant ID' and 'Client ID'. If it failed back in n8n, check 'Client Secret', which is the secret's value and not its ID.${note}`,
		);
	}
	return undefined;
}

/** For a host that keeps only OAuth's general words for a refusal, and drops Entra's code. */
export function refusedClient(
	text: string,
	{ usesCertificate }: { usesCertificate: boolean },
): Problem {
	if (usesCertificate) {
		return signInProblem(
			'Signing in with a certificate failed, and n8n can do it only from version 2.28 on',
			"Set the credential's 'Authentication' to Client Secret, or update n8n. If it is 2.28 or later, check that the certificate is uploaded to the app.",
		);
	}
	const reason = "This version of n8n drops Entra's own reason, which 2.34 and later show.";
	return text.includes('Client authentication failed')
		? signInProblem(
				'The client secret is wrong or has expired',
				`Paste the value of a current secret, not its ID. ${reason}`,
			)
		: signInProblem(
				'Entra refused the sign-in',
				`Check the credential's 'Client ID', 'Tenant ID' and 'Cloud', and the app's consent. ${reason}`,
			);
}
