const odataError = (status, code, message) => ({ status, json: { error: { code, message } } });

/** Graph and the referrals API refuse a token in the same form. */
function refuseToken(grant, audience) {
	if (grant?.audience === audience) return undefined;
	const reason = grant
		? 'Access token validation failure. Invalid audience.'
		: 'Access token has expired.';
	return odataError(401, 'InvalidAuthenticationToken', reason);
}

module.exports = { odataError, refuseToken };
