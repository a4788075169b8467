import { readCart } from '../../domain/buying/cart';
import { customerField } from '../fields';
import type { Operation } from '../operation';
import { cartField, readCartIds } from './fields';
import { quoteRow } from './row';

export const get: Operation = {
	effect: 'reads',
	fields: [customerField, cartField],
	async *run(call) {
		yield await quoteRow(call, await readCart(call.client, await readCartIds(call)));
	},
};
