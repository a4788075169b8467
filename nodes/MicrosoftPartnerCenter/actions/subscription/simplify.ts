import { keepOnly } from '../simplify';

export const simplifySubscription = keepOnly(
	'id',
	'customerId',
	'subscriptionId',
	'friendlyName',
	'offerId',
	'offerName',
	'quantity',
	'status',
	'billingCycle',
	'commitmentEndDate',
	'autoRenewEnabled',
	'orderId',
	'termDuration',
	'scheduledActions',
	'scheduledNextTermInstructions',
	'nextChargeInstructions',
	'isTrial',
	'suspensionReasons',
);
