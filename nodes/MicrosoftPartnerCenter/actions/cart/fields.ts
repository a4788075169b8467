import type { INodeProperties } from 'n8n-workflow';

import type { CartIds } from '../../domain/buying/cart';
import { ID_KINDS } from '../../plumbing/input/ids';
import type { Call } from '../call';

export const cartField: INodeProperties = {
	displayName: 'Cart ID',
	name: 'cartId',
	type: 'string',
	default: '',
	required: true,
	placeholder: `e.g. ${ID_KINDS.cartId.example}`,
	description: "Cart > Create gives it as 'cartId'",
};

export async function readCartIds(call: Call): Promise<CartIds> {
	const cartId = call.id('cartId');
	return { customerId: await call.customerId(), cartId };
}
