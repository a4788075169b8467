import type { Cart } from '../../buying/cart';
import { describeCart } from '../../buying/quote';
import type { Row } from '../../common/json';
import type { Call } from '../call';

export async function quoteRow(call: Call, cart: Cart): Promise<Row> {
	const described = await describeCart(call.client, cart);
	return { ...described, ...(await call.customerIdentity(cart.customerId)) };
}
