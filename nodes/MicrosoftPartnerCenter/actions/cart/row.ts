import type { Cart } from '../../domain/buying/cart';
import { describeCart } from '../../domain/buying/quote';
import type { Row } from '../../plumbing/common/json';
import { moneyInWords } from '../../plumbing/common/money';
import { counted, customerInWords, oneLine } from '../../plumbing/common/text';
import type { Call } from '../call';

export async function quoteRow(call: Call, cart: Cart): Promise<Row> {
	const described = await describeCart(call.client, cart);
	const row = { ...described, ...(await call.customerIdentity(cart.customerId)) };
	const products = cart.lines
		.map(
			({ quantity, offerName }) =>
				`${counted(quantity, 'seat')} of ${oneLine(offerName ?? 'a product')}`,
		)
		.join(' and ');
	const total =
		cart.total === null
			? 'at a price that is not known'
			: `for ${moneyInWords(cart.total, cart.currency ?? '')} before tax, for the whole term`;
	return { summary: `${customerInWords(row)}: ${products}, ${total}.`, ...row };
}
