import type { Row } from '../../plumbing/common/json';
import { quote } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';

export interface OrderStanding {
	/** `partly`: only the lines that have a subscription are bought. */
	lines: 'bought' | 'notBought' | 'partly' | 'held' | 'unknown';
	isFinal: boolean;
	/** What it means, and what the partner must do. */
	words: string;
}

const held = (words: string): OrderStanding => ({
	lines: 'held',
	isFinal: false,
	words: `Microsoft holds the order. ${words} Do not buy it again meanwhile.`,
});
const failed = (words: string): OrderStanding => ({ lines: 'notBought', isFinal: true, words });
const CANCELLED = failed('The order has been canceled.');

const STANDINGS = new Map<string, OrderStanding>([
	['completed', { lines: 'bought', isFinal: true, words: 'The order is completed.' }],
	['pending', { lines: 'bought', isFinal: false, words: 'The order is still pending.' }],
	['cancelled', CANCELLED],
	['canceled', CANCELLED],
	['error', failed('Microsoft could not fulfill the order. To buy it, make a new cart.')],
	[
		'poreviewrejected',
		failed("Microsoft has rejected the customer's purchase order, and will not process the order."),
	],
	['pendingreview', held('It is under review: send any papers that Microsoft asks you for.')],
	['pendingpoupload', held("Upload the customer's purchase order in Partner Center.")],
	['pouploadcomplete', held("Wait until it has reviewed the customer's purchase order.")],
	[
		'partialsuccess',
		{
			lines: 'partly',
			isFinal: true,
			words:
				'Microsoft has fulfilled only a part of the order. See in Partner Center which, and buy the rest again.',
		},
	],
]);

export function standingOf({ status }: Row): OrderStanding {
	return (
		STANDINGS.get(lettersOf(status)) ?? {
			lines: 'unknown',
			isFinal: false,
			words: `The order's status is ${quote(status ?? 'missing')}, which does not say whether it is bought. See in Partner Center before you buy it again.`,
		}
	);
}
