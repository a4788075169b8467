import { Money } from '../../../plumbing/common/money';

/** An exact price, or why there is none. */
export type Priced = ({ price: Money; problem?: never } | { price?: never; problem: string }) & {
	/** In words. */
	rules?: string[];
	/** Why another rule may have been meant. */
	doubts?: string[];
};

/** All is sorted, so that the order of lines decides nothing. */
export function sumOfPriced(parts: Priced[]): Priced {
	if (parts.length === 1) return parts[0];
	const distinct = (texts: string[]): string[] => [...new Set(texts)].sort();
	const [problem] = distinct(parts.flatMap((part) => part.problem ?? []));
	return {
		...(problem ? { problem } : { price: Money.sum(parts.flatMap(({ price }) => price ?? [])) }),
		rules: distinct(parts.flatMap(({ rules }) => rules ?? [])),
		doubts: distinct(parts.flatMap(({ doubts }) => doubts ?? [])),
	};
}
