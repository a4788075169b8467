const { randomUUID } = require('node:crypto');
const { APP } = require('../entra');
const { EVENT_NAMES } = require('../events');
const { slidingWindow, tooManyRequests } = require('../throttle');
const { fault } = require('./replies');

const PATH = '/webhooks/v1/registration';

function store(world, body) {
	const fields = Object.fromEntries(
		Object.entries(JSON.parse(body)).map(([key, value]) => [key.toLowerCase(), value]),
	);
	const { webhookurl, webhookevents = [] } = fields;
	const unknown = webhookevents.find((name) => !world.eventNames.includes(name));
	if (unknown) return fault(400, 2000, `The event ${unknown} is not supported.`);
	if (!URL.canParse(webhookurl) || webhookevents.length === 0)
		return fault(400, 2000, 'A URL and events are required.');
	world.registration = {
		subscriberId: APP.tenantId,
		webhookUrl: webhookurl,
		// No order is promised.
		webhookEvents: [...webhookevents].reverse(),
		signatureTokenToMsSignatureHeader: fields.signaturetokentomssignatureheader ?? false,
		properties: fields.properties,
		lastModifiedTimestamp: new Date().toISOString(),
	};
	return { json: world.registration };
}

function webhookRoutes(world) {
	const validations = new Map();
	let validationLimit;
	world.resetValidationLimit = () => (validationLimit = slidingWindow(2, 60_000));
	world.resetValidationLimit();
	world.eventNames = [...EVENT_NAMES];
	const notRegistered = fault(404, 1000, 'No registration was found.');

	function sendValidation() {
		if (!world.registration?.webhookEvents.includes('test-created'))
			return fault(400, 2000, 'Bad request.');
		const wait = validationLimit(Date.now());
		if (wait) return tooManyRequests(wait);
		const correlationId = randomUUID();
		const validation = {
			status: 'Submitted',
			callbackUrl: world.registration.webhookUrl,
			attempts: [],
		};
		validations.set(correlationId, validation);
		world.dispatcher
			.emit('test-created', { correlationId }, validation.attempts)
			.then(({ delivered }) => (validation.status = delivered ? 'completed' : 'failed'));
		return { json: { correlationId } };
	}

	function getValidation({ params: { correlationId } }) {
		if (!validations.has(correlationId)) return fault(404, 1000, 'No such validation event.');
		const { attempts, ...validation } = validations.get(correlationId);
		const results = attempts.map(({ status, text }) => ({
			responseCode: status === 200 ? 'OK' : String(status),
			responseMessage: text,
			systemError: status === 0,
			dateTimeUtc: new Date().toISOString().replace('Z', ''),
		}));
		return { json: { correlationId, partnerId: APP.tenantId, ...validation, results } };
	}

	return [
		[`GET ${PATH}`, () => (world.registration ? { json: world.registration } : notRegistered)],
		[
			`POST ${PATH}`,
			({ body }) =>
				world.registration ? fault(409, 409, 'A registration exists.') : store(world, body),
		],
		[`PUT ${PATH}`, ({ body }) => (world.registration ? store(world, body) : notRegistered)],
		[`DELETE ${PATH}`, () => ({ status: 405 })],
		[`GET ${PATH}/events`, () => ({ json: world.eventNames })],
		[`POST ${PATH}/validationEvents`, sendValidation],
		[`GET ${PATH}/validationEvents/:correlationId`, getValidation],
	];
}

module.exports = { webhookRoutes };
