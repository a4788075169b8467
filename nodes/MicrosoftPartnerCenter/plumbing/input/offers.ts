import { failure, quote, success, type Result } from '../common/problem';
import { asGuid, unwrapPasted } from './ids';

export interface Offer {
	productId: string;
	skuId: string;
	availabilityId?: string;
}

/** A SKU's id has four characters, and loses its zeros in price lists and spreadsheets. */
export function padSkuId(text: string): string {
	return text.toUpperCase().replace(/\.0+$/, '').padStart(4, '0');
}

/** Reads a new-commerce offer's id: product:sku, perhaps with an availability after it. */
export function parseOffer(value: unknown): Result<Offer> {
	const text = unwrapPasted(typeof value === 'string' ? value : '').toUpperCase();
	const [, productId, skuId, availabilityId] =
		/^([A-Z\d]{12})[:/-]([A-Z\d]{1,4})(?:[:/-]([A-Z\d]{12}))?$/.exec(text) ?? [];
	if (productId) return success({ productId, skuId: padSkuId(skuId), availabilityId });
	const cure = "Use a new-commerce subscription's 'offerId', such as CFQ7TTC0LH18:0001.";
	if (asGuid(text)) return failure(`The offer ${quote(value)} is a legacy one`, cure);
	return failure(text ? `${quote(value)} is not an offer ID` : 'The offer ID is empty', cure);
}

export function offerIdOf({ productId, skuId }: Offer): string {
	return `${productId}:${skuId}`;
}
