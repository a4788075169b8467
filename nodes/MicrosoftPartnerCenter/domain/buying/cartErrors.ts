import { cureOfCode, NO_KNOWN_CURE } from '../../plumbing/api/curesByCode';
import { readFault } from '../../plumbing/api/faults';
import { asRow, type Row } from '../../plumbing/common/json';
import { Problem } from '../../plumbing/common/problem';
import { asNumber } from '../../plumbing/input/numbers';

const NEW_QUOTE = 'Then make a new quote with Cart > Create.';

/** Where a code means something else for a cart than for a subscription, or comes from carts alone. */
const CURES: Array<[codes: number[], cure: string]> = [
	[
		[400019, 10001],
		`The product's availability has changed, or its ID is wrong. Check the product. ${NEW_QUOTE}`,
	],
	[
		[900206],
		"Microsoft wants your statement on the partner of record. If it is true, turn on 'Confirm Partner of Record' in Cart > Create.",
	],
	[[900203, 10012], 'This product needs an attestation of its own. Buy it in Partner Center.'],
	[
		[800088, 10015],
		'The customer would pass the seat limit for this product, which counts all its subscriptions. Ask for fewer seats.',
	],
	[
		[10004, 800016],
		`Microsoft does not accept this reseller. Choose one from Reseller > Get Many. ${NEW_QUOTE}`,
	],
	[
		[900123],
		'The reseller has not signed the Microsoft Partner Agreement. Ask it to, in Partner Center.',
	],
	[
		[10013],
		`Microsoft does not accept this plan. Choose another term or billing cycle. ${NEW_QUOTE}`,
	],
	[[10014], `The promotion does not apply to this customer. ${NEW_QUOTE}`],
	[
		[800074],
		'Microsoft is reviewing this customer. Wait for the result, or ask Microsoft support.',
	],
	[
		[800075],
		'Microsoft has reviewed this customer, and refuses purchases for it. Ask Microsoft support.',
	],
	[[900121], 'The order would pass your credit limit. Ask Microsoft support to raise it.'],
	[
		[10018, 10019],
		`An add-on's seats do not fit its base product. Ask for fewer, or buy more of the base product first. ${NEW_QUOTE}`,
	],
	[
		[10009, 800018, 900322],
		'This is a limit of the sandbox. Ask for fewer seats, or cancel some of its subscriptions in Partner Center.',
	],
	[[800009, 800002], 'A line of the cart has an error. Cart > Get shows which, with its cure.'],
	[[800008], 'Check the cart ID and the customer. A cart lasts seven days at most.'],
];

export function isSubmitted({ facts }: Problem): boolean {
	return facts.code === '800065';
}

export function isInProgress({ facts: { status, code } }: Problem): boolean {
	return status === 409 || code === '800064' || code === '800060';
}

function cureOf(code: string | undefined): string | undefined {
	return CURES.find(([codes]) => codes.includes(Number(code)))?.[1];
}

export function withCartCure(problem: Problem): Problem {
	// With a 401 or 403, the code 10001 is the one for missing MFA.
	const cure = problem.facts.affectsAllCalls ? undefined : cureOf(problem.facts.code);
	return cure ? new Problem(problem.message, cure, problem.facts) : problem;
}

/** For the error of a cart's line, or of one of its orders. */
export function problemIn(what: string, error: Row): Problem {
	const { code, text = 'no reason given' } = readFault({
		code: error.errorCode ?? error.code,
		description: error.errorDescription ?? error.description,
	});
	const available = [error.additionalInformation]
		.flat()
		.map((one) => asNumber(asRow(one).availableQuantity))[0];
	const cure = cureOf(code) ?? cureOfCode(code) ?? NO_KNOWN_CURE;
	return new Problem(
		`Partner Center refused ${what}: ${text}`,
		available === undefined ? cure : `${cure} ${available} more can be bought.`,
		{ code },
	);
}
