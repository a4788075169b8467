const { CURRENT_AVAILABILITY } = require('../catalogue');
const { DAY } = require('../data');
const { hangUp } = require('../server');
const { collection, fault, resource } = require('./replies');

const SUBSCRIPTION = '/v1/customers/:customerId/subscriptions/:subscriptionId';
const changedAt = new WeakMap();

const describe = (subscription) => ({
	...resource('Subscription', subscription),
	...(subscription.attributes && { attributes: subscription.attributes }),
});

/** Seats can be returned for seven days after each addition. */
function takeSeats(subscription, quantity) {
	const details = (subscription.refundableQuantity?.details ?? [])
		.filter(({ allowedUntilDateTime }) => Date.parse(allowedUntilDateTime) > Date.now())
		.map((batch) => ({ ...batch }));
	let toReturn = subscription.quantity - quantity;
	if (toReturn < 0)
		details.push({
			quantity: -toReturn,
			allowedUntilDateTime: new Date(Date.now() + 7 * DAY).toISOString(),
		});
	for (const batch of details) {
		const returned = Math.max(0, Math.min(batch.quantity, toReturn));
		[batch.quantity, toReturn] = [batch.quantity - returned, toReturn - returned];
	}
	const totalQuantity = details.reduce((sum, batch) => sum + batch.quantity, 0);
	return toReturn > 0 ? undefined : { totalQuantity, details };
}

/** Gives the fields that a PATCH changes, or its refusal. What the body leaves out is switched off. */
function changesOf(subscription, sent, quirk) {
	const changes = {
		autoRenewEnabled: sent.autoRenewEnabled ?? false,
		scheduledActions: sent.scheduledActions ?? undefined,
		scheduledNextTermInstructions: sent.scheduledActions
			? undefined
			: (sent.scheduledNextTermInstructions ?? undefined),
		nextChargeInstructions: sent.nextChargeInstructions ?? undefined,
	};
	if (quirk === 'ignoresAction') changes.scheduledActions = undefined;
	const { product } =
		changes.scheduledNextTermInstructions ?? changes.scheduledActions?.[0]?.instructions ?? {};
	if (product && product.availabilityId !== CURRENT_AVAILABILITY)
		return { refusal: fault(404, 400019, 'The availability was not found.') };
	const { quantity = subscription.quantity } = sent;
	if (quantity === subscription.quantity) return { changes };

	const refundableQuantity = takeSeats(subscription, quantity);
	if (!refundableQuantity && subscription.productType)
		return { refusal: fault(400, 800090, 'Subscription quantity cannot be decreased.') };
	// Whether a schedule that is sent back survives, and whether one can be cleared, is undocumented.
	const { scheduledActions, scheduledNextTermInstructions } =
		quirk === 'keepsSchedule' ? subscription : changes;
	const schedule = { scheduledActions, scheduledNextTermInstructions };
	return { changes: { ...changes, ...schedule, quantity, refundableQuantity } };
}

/** As reported, a new-commerce license whose auto-renew is merely off is given an extended term within a day. */
function extendIfBare(subscription, now) {
	const { autoRenewEnabled, scheduledActions, productType } = subscription;
	const isBare =
		!autoRenewEnabled && !scheduledActions?.length && productType?.id === 'OnlineServicesNCE';
	if (isBare && now - changedAt.get(subscription) >= DAY)
		subscription.scheduledActions = [
			{ scheduleType: 'TermEnd', actionType: 'RenewToExtendedServiceTerm' },
		];
	return subscription;
}

function subscriptionRoutes(world) {
	const read = (subscription) => extendIfBare(subscription, Date.now() + world.daysAhead * DAY);

	/** `world.writeQuirks` names how the next writes go. */
	function update({ subscription, body, headers, path }) {
		const etag = subscription.attributes?.etag;
		if (etag && headers['if-match'] !== `"${etag}"`) return fault(400, 2055, 'The ETag is stale.');
		const quirk = (world.quirksOf.get(subscription.id) ?? world.writeQuirks).shift();
		if (quirk === 'conflict') return fault(409, 800082, 'The subscription is not ready.');
		if (quirk === 'requestLost') return hangUp;
		const { changes, refusal } = changesOf(subscription, JSON.parse(body), quirk);
		if (refusal) return refusal;
		changedAt.set(subscription, Date.now());
		if (quirk === 'accepted') {
			setTimeout(() => Object.assign(subscription, changes), 2000);
			return { status: 202, headers: { location: path.replace('/v1', '') } };
		}
		if (quirk === 'showsLate') {
			setTimeout(() => Object.assign(subscription, changes), 11_000).unref();
			return { json: describe({ ...subscription, ...changes }) };
		}
		// The reply agrees with the request, and the next reading does not.
		if (quirk === 'ignored') return { json: describe({ ...subscription, ...changes }) };
		Object.assign(subscription, changes);
		if (quirk === 'timedOutButMade') return { status: 504 };
		return quirk === 'replyLost' ? hangUp : { json: describe(subscription) };
	}

	const eligibilities = ({ subscription }) =>
		collection([
			{ catalogItemId: 'CFQ7TTC0LDPB:0001:CFQ7TTC0OTHR' },
			{ catalogItemId: subscription.offerId.replace(/\w+$/, CURRENT_AVAILABILITY) },
		]);

	return [
		[
			'GET /v1/customers/:customerId/subscriptions',
			// A list lacks what can be returned.
			({ customer }) =>
				collection(
					customer.subscriptions.map((one) =>
						describe({ ...read(one), refundableQuantity: undefined }),
					),
				),
		],
		[`GET ${SUBSCRIPTION}`, ({ subscription }) => ({ json: describe(read(subscription)) })],
		[`PATCH ${SUBSCRIPTION}`, update],
		[`GET ${SUBSCRIPTION}/transitionEligibilities`, eligibilities],
	];
}

module.exports = { subscriptionRoutes };
