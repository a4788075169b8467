import { readCart } from '../../buying/cart';
import { describeCart } from '../../buying/quote';
import { customerField } from '../fields';
import type { Operation } from '../operation';
import { cartField, readCartIds } from './fields';

export const get: Operation = {
	fields: [customerField, cartField],
	async *run(call) {
		yield await describeCart(call.client, await readCart(call.client, await readCartIds(call)));
	},
};
