const fc = require('fast-check');
const { VirtualClock } = require('./virtualClock');

fc.configureGlobal({ seed: 20261220, numRuns: process.env.IS_MUTATING ? 40 : 300 });

const ROOT = process.env.IS_MUTATING ? '../../dist' : '../..';
const source = (file) => require(`${ROOT}/nodes/MicrosoftPartnerCenter/${file}`);

function reply(status, body = '', headers = {}, statusText = '') {
	const bytes = Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
	return { status, statusText, headers, bytes };
}

/** A client whose transport is `answer`, or a list of replies of which the last one repeats. */
function clientWith(answer, { clock = new VirtualClock(), ...settings } = {}) {
	const sent = [];
	const transport = async (request) => {
		sent.push({ ...request, at: clock.now() });
		return Array.isArray(answer)
			? answer[Math.min(sent.length, answer.length) - 1]
			: await answer(request);
	};
	const endpoint = {
		service: source('plumbing/api/clouds').PARTNER_CENTER,
		cloud: 'global',
		baseUrl: 'https://api.example',
	};
	const pacer = new (source('plumbing/api/pacer').Pacer)(clock);
	const retryPolicy = source('plumbing/api/retries').BACKGROUND_RETRIES;
	const client = new (source('plumbing/api/client').ApiClient)({
		endpoint,
		tenant: { name: 'tenant' },
		appOnly: false,
		storedToken: 'user',
		transport,
		pacer,
		retryPolicy,
		clock,
		...settings,
	});
	return { client, clock, sent };
}

/** The value of work, or else its problem as "message | cure", whether that is thrown or returned. */
async function outcomeOf(work) {
	const words = ({ message, cure }) => `${message} | ${cure}`;
	try {
		const result = await work();
		if (result?.ok === undefined) return result;
		return result.ok ? result.value : words(result.problem);
	} catch (error) {
		if (error.cure === undefined) throw error;
		return words(error);
	}
}

module.exports = { VirtualClock, clientWith, fc, outcomeOf, reply, source };
