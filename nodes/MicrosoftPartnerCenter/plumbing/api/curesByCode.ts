const IN_THE_PORTAL = 'Make the change in Partner Center, which shows what the offer allows.';

/** Only codes whose meaning Microsoft documents. */
const CURES: Array<[codes: number[], cure: string]> = [
	[[800090, 900214, 900257], "The seats can no longer be returned. Set 'When' to At Renewal."],
	[
		[900117, 900213],
		'The window for cancelling is over, so the seats are owed until the end of the term.',
	],
	[
		[800095, 800027, 2006],
		'This offer has a quantity that cannot be changed. Order another subscription in Partner Center.',
	],
	[
		[800096, 800097, 800098, 2054],
		`Partner Center takes the request for a change of status, billing cycle or reseller. ${IN_THE_PORTAL}`,
	],
	[
		[800092],
		'A subscription under Software Assurance cannot grow. Order another one in Partner Center.',
	],
	[
		[800017, 900275, 2002],
		"The quantity is outside what the offer allows. Choose one within the offer's minimum and maximum.",
	],
	[
		[800067, 800088],
		'The customer would pass the seat limit for this product, which counts all its subscriptions. Ask for fewer seats.',
	],
	[
		[800089],
		'The customer has as many subscriptions of this product as it may. Change one of those instead.',
	],
	[
		[13605],
		'The customer has not accepted the Microsoft Customer Agreement. Ask it to, in the Microsoft 365 admin center.',
	],
	[
		[900400],
		"Check the subscription's partner of record in Partner Center, and that this reseller is still authorised.",
	],
	[[800081, 800082], 'The subscription is not ready yet. Try again in two minutes.'],
	[
		[800012, 800091, 2011, 2001],
		'The subscription is not active. Reactivate it in Partner Center, if it can be.',
	],
	[
		[900277, 900279],
		'The subscription is expiring, and takes no more changes. Wait for its renewal.',
	],
	[
		[900280],
		'The subscription takes no changes for now, as during its renewal, which can last 24 hours. Try again later.',
	],
	[[900278], 'Another change to the subscription is pending. Try again in 24 hours.'],
	[
		[900311],
		'The subscription has been changed too often. Ask Microsoft support, and make fewer, larger changes.',
	],
	[
		[2055],
		'Somebody changed the subscription at the same moment. Check its quantity, and run the node again.',
	],
	[
		[900244, 900245, 900246],
		`The scheduled change has a custom end date that is not allowed. ${IN_THE_PORTAL}`,
	],
	[
		[800107, 800121, 800122, 900270, 800028],
		`The term cannot be renewed as it is: it is fixed, too short or no longer sold. ${IN_THE_PORTAL}`,
	],
	[
		[800093],
		'The subscription cannot renew, so nothing can be scheduled. Order a new one in Partner Center.',
	],
	[[900115], 'This is an Azure plan, which has no seats. Choose a license subscription.'],
	[[900263], "A legacy subscription takes no scheduled changes. Set 'When' to Now."],
	[
		[400019],
		`The product's availability has changed since it was bought or scheduled. ${IN_THE_PORTAL}`,
	],
	[[27009], 'This is an add-on whose base subscription is not active. Reactivate that one first.'],
];

export const NO_KNOWN_CURE =
	"This package knows no cure for that code. If Microsoft's words do not say what to do, give its support the code and the correlation ID.";

export function cureOfCode(code: string | undefined): string | undefined {
	return CURES.find(([codes]) => codes.includes(Number(code)))?.[1];
}
