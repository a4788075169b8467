const { randomUUID, verify, X509Certificate } = require('node:crypto');

const APP = {
	tenantId: '0b7a5c1e-9d3f-4e62-8a41-6c2f7d9e1b35',
	clientId: '5e1d8f42-7c6b-4a93-b0d2-3f9a6e8c4d17',
	clientSecret: 'simulated~client.secret_Q8x',
};

function refusal(status, error, code, text) {
	const description = `AADSTS${code}: ${text}\r\nTrace ID: ${randomUUID()}\r\nCorrelation ID: ${randomUUID()}`;
	return { status, json: { error, error_description: description, error_codes: [code] } };
}

/** Sign-in with v2 endpoints. A token is good for one audience: the resource in its scope. */
class Entra {
	/** Whether the next user to sign in completes MFA. */
	mfa = true;
	/** The PEM certificate uploaded to the app, if any. */
	appCertificate;
	accessTokens = new Map();
	refreshTokens = new Map();
	#codes = new Map();

	constructor(audiences, tenantId = APP.tenantId) {
		Object.assign(this, { audiences, tenantId });
	}

	expireAccessTokens() {
		for (const grant of this.accessTokens.values()) grant.expiresAt = 0;
	}

	revokeSessions() {
		this.expireAccessTokens();
		this.refreshTokens.clear();
	}

	grantOf({ authorization = '' }) {
		const grant = this.accessTokens.get(authorization.replace(/^Bearer /, ''));
		return grant?.expiresAt > Date.now() ? grant : undefined;
	}

	handle({ method, path, query, body }) {
		const [, tenant, endpoint] = /^\/([^/]+)\/oauth2\/v2\.0\/(authorize|token)$/.exec(path) ?? [];
		if (!endpoint) return { status: 404 };
		if (tenant !== this.tenantId)
			return refusal(400, 'invalid_request', 90002, 'Tenant not found.');
		const form =
			method === 'POST' ? Object.fromEntries(new URLSearchParams(body.toString())) : query;
		if (form.client_id !== APP.clientId) {
			return refusal(
				400,
				'unauthorized_client',
				700016,
				'Application was not found in the directory.',
			);
		}
		return endpoint === 'authorize' ? this.#authorize(form) : this.#token(form);
	}

	#audienceOf(scope = '', isAppOnly) {
		const permissions = scope.split(' ').filter((one) => one.includes('/'));
		const audiences = new Set(permissions.map((one) => one.slice(0, one.lastIndexOf('/'))));
		const [audience] = audiences;
		const isWellFormed = audiences.size === 1 && (!isAppOnly || scope === `${audience}/.default`);
		return isWellFormed && this.audiences().includes(audience) ? audience : undefined;
	}

	#authorize({ scope, redirect_uri, state }) {
		const audience = this.#audienceOf(scope, false);
		if (!audience) return refusal(400, 'invalid_scope', 70011, 'The scope is not valid.');
		const code = randomUUID();
		const offline = scope.split(' ').includes('offline_access');
		this.#codes.set(code, { audience, isUser: true, mfa: this.mfa, offline });
		return {
			status: 302,
			headers: { location: `${redirect_uri}?${new URLSearchParams({ code, state })}` },
		};
	}

	#isAssertionValid(assertion) {
		const [header, claims, signature] = assertion.split('.');
		if (!this.appCertificate || !signature) return false;
		const key = new X509Certificate(this.appCertificate).publicKey;
		const signed = Buffer.from(`${header}.${claims}`);
		return verify('sha256', signed, key, Buffer.from(signature, 'base64url'));
	}

	#token(form) {
		if (form.client_assertion && !this.#isAssertionValid(form.client_assertion)) {
			return refusal(
				401,
				'invalid_client',
				700027,
				'Client assertion failed signature validation.',
			);
		}
		if (!form.client_assertion && form.client_secret !== APP.clientSecret) {
			return refusal(401, 'invalid_client', 7000215, 'Invalid client secret provided.');
		}
		if (form.grant_type === 'client_credentials') {
			const audience = this.#audienceOf(form.scope, true);
			return audience
				? this.#issue({ audience, isUser: false })
				: refusal(400, 'invalid_scope', 70011, 'The scope is not valid.');
		}
		// A refresh token stays good after use, and a code does not.
		const grant = this.#codes.get(form.code) ?? this.refreshTokens.get(form.refresh_token);
		this.#codes.delete(form.code);
		return grant
			? this.#issue(grant)
			: refusal(400, 'invalid_grant', 700082, 'The refresh token has expired.');
	}

	#issue(grant) {
		const subject = grant.isUser
			? { scp: 'user_impersonation' }
			: { oid: APP.clientId, sub: APP.clientId };
		const claims = Buffer.from(JSON.stringify({ tid: this.tenantId, ...subject })).toString(
			'base64url',
		);
		const token = `access-${randomUUID()}.${claims}.signature`;
		const json = { token_type: 'Bearer', expires_in: 3599, access_token: token };
		this.accessTokens.set(json.access_token, {
			...grant,
			expiresAt: Date.now() + json.expires_in * 1000,
		});
		if (grant.offline) {
			json.refresh_token = `refresh-${randomUUID()}`;
			this.refreshTokens.set(json.refresh_token, grant);
		}
		return { json };
	}
}

module.exports = { APP, Entra, refusal };
