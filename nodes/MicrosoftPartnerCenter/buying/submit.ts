import type { ApiClient, ApiReply } from '../api/client';
import { asRow, asRows, lowerKeys, parseJson, type Row } from '../common/json';
import { attempt, Problem } from '../common/problem';
import { MINUTE, SECOND } from '../common/time';
import { writeAndConfirm } from '../writes/writeAndConfirm';
import { cartPath, readCart, type Cart } from './cart';
import {
	ALREADY_SUBMITTED,
	IN_PROGRESS,
	nothingBought,
	problemIn,
	withCartCure,
} from './cartErrors';

export interface Answer {
	orders: Row[];
	orderErrors: Row[];
}

export type Submission =
	/** This call has checked the cart out. Without a reply, `answer` is empty. */
	| { state: 'bought'; answer: Answer }
	| { state: 'alreadyBought' }
	| { state: 'refused' | 'unconfirmed'; problem: Problem };

export const NO_ANSWER: Answer = { orders: [], orderErrors: [] };

/** The reply is a list of orders and errors, or one bare order. */
function readAnswer(reply: ApiReply): Answer {
	const body = asRow(lowerKeys(parseJson(reply.bytes)));
	const orders = body.lineItems ? [body] : asRows(body.orders);
	return { orders: orders.filter(({ id }) => id), orderErrors: asRows(body.orderErrors) };
}

function isInProgress({ facts: { status, code = '' } }: Problem): boolean {
	return status === 409 || IN_PROGRESS.includes(code);
}

function unconfirmed(cause?: Problem): Submission {
	const problem = new Problem(
		`Partner Center has not confirmed the checkout${cause ? `. ${cause.message}` : ''}`,
		'The cart may have been bought, or may still be. Check out this same cart again in a few minutes, which cannot buy it twice. Do not make a new cart.',
		cause?.facts,
	);
	return { state: 'unconfirmed', problem };
}

async function afterRefusal(
	client: ApiClient,
	cart: Cart,
	problem: Problem,
	wasTried: boolean,
): Promise<Submission> {
	const bought: Submission = wasTried
		? { state: 'bought', answer: NO_ANSWER }
		: { state: 'alreadyBought' };
	if (problem.facts.code === ALREADY_SUBMITTED) return bought;
	if (!isInProgress(problem))
		return wasTried
			? unconfirmed(problem)
			: { state: 'refused', problem: nothingBought(withCartCure(problem)) };
	const now = await attempt(async () => await readCart(client, cart));
	return now.ok && now.value.isOrdered ? bought : unconfirmed(problem);
}

/** Sends the checkout of this one cart, and again only while the cart is open and as it was checked. */
export async function submit(
	client: ApiClient,
	cart: Cart,
	wasTried: boolean,
): Promise<Submission> {
	const ending = await writeAndConfirm({
		client,
		request: { method: 'POST', path: `${cartPath(cart)}/checkout` },
		async read(reply?: ApiReply) {
			const answer = reply ? readAnswer(reply) : NO_ANSWER;
			const isAnswered = answer.orders.length + answer.orderErrors.length > 0;
			return { answer, isAnswered, now: isAnswered ? cart : await readCart(client, cart) };
		},
		showsChange: ({ isAnswered, now }) => isAnswered || now.isOrdered,
		maySendAgain: ({ now }) => JSON.stringify(now) === JSON.stringify(cart),
		kindOf: (problem) => (isInProgress(problem) ? 'throttled' : undefined),
		pause: 5 * SECOND,
		patience: MINUTE,
		wasTried,
	});
	if (ending.state === 'refused') return await afterRefusal(client, cart, ending.problem, false);
	if (ending.state === 'unconfirmed')
		return ending.cause ? await afterRefusal(client, cart, ending.cause, true) : unconfirmed();

	const { answer } = ending.reading;
	if (answer.orders.length > 0 || answer.orderErrors.length === 0)
		return { state: 'bought', answer };
	return await afterRefusal(
		client,
		cart,
		problemIn('the order', answer.orderErrors[0]),
		ending.wasTried,
	);
}
