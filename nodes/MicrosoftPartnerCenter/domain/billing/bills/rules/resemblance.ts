import { remembering } from '../../../../plumbing/common/remembering';
import { folded } from '../../../../plumbing/common/text';
import { asGuid } from '../../../../plumbing/input/ids';
import type { Party } from '../../lines/owners';
import type { Rule } from './rule';

const LEGAL_FORMS = new Set(
	'the and co company corp corporation inc incorporated llc llp lp ltd limited plc pty pte pvt gmbh mbh ag kg ug ohg ev sa sas sarl sl srl spa bv nv ab as aps oy kk ltda'.split(
		' ',
	),
);
const SHORT_FORMS = new Map([
	['m365', 'microsoft 365'],
	['o365', 'office 365'],
	['d365', 'dynamics 365'],
	['p1', 'plan 1'],
	['p2', 'plan 2'],
]);

/** An edit adds, drops or changes a letter, or swaps two. */
export function isWithinEdits(one: string, other: string, edits: number): boolean {
	if (Math.abs(one.length - other.length) > edits) return false;
	let same = 0;
	while (same < one.length && one[same] === other[same]) same++;
	if (same === one.length || same === other.length) return true;
	const isSwap = one[same] === other[same + 1] && one[same + 1] === other[same];
	const after = (mine: number, theirs: number): boolean =>
		isWithinEdits(one.slice(same + mine), other.slice(same + theirs), edits - 1);
	return edits > 0 && (after(1, 1) || after(1, 0) || after(0, 1) || (isSwap && after(2, 2)));
}

/** A short word has few neighbours that are slips. */
function isNear(one: string, other: string): boolean {
	const length = Math.max(one.length, other.length);
	return isWithinEdits(one, other, length >= 7 ? 2 : length >= 4 ? 1 : 0);
}

const wordsOf = (text: string): string[] => folded(text).match(/[\p{L}\p{N}]+/gu) ?? [];

const productWords = remembering((name) =>
	wordsOf(name).flatMap((word) => (SHORT_FORMS.get(word) ?? word).split(' ')),
);
/** E3 and E5 are a letter apart, and are two products. */
const isCode = (word: string): boolean => word.length <= 2 || /\d/.test(word);

function standsFor(word: string, full: string): boolean {
	if (isCode(word) || isCode(full)) return word === full;
	return RegExp(`^${[...word].join('.*?')}`, 'u').test(full) || isNear(word, full);
}

/** Whether what somebody wrote is a shortening or a near spelling of a product's name. */
export function resemblesProduct(written: string, name: string): boolean {
	const [words, full] = [productWords(written), productWords(name)];
	if (words.every((word) => full.some((one) => standsFor(word, one)))) return true;
	const codes = (all: string[]): string => [...all.filter(isCode).join('')].sort().join('');
	const [joined, whole] = [words.join(''), full.join('')];
	return joined === whole || (codes(words) === codes(full) && isNear(joined, whole));
}

const stemOfName = remembering((name) =>
	wordsOf(name.replaceAll('.', ''))
		.filter((word) => !LEGAL_FORMS.has(word))
		.join(''),
);
const stemOfDomain = (domain: string): string =>
	stemOfName(domain.replace(/^www\./, '').split('.')[0]);

/** Branch 12 and Branch 13 are two customers. Two IDs that are near are one. */
function isNearStem(one: string, other: string): boolean {
	if (!one || !other || !isNear(one, other)) return false;
	const [mine, theirs] = [one, other].map((stem) => stem.replace(/\D/g, ''));
	return !mine || !theirs || mine === theirs || asGuid(other) !== undefined;
}

/** What a customer is known by, without punctuation, a legal form or the domain's ending. */
export function stemsOfParty({ id, name, domains }: Party): string[] {
	return [...new Set([stemOfName(id), stemOfName(name), ...[...domains].map(stemOfDomain)])];
}

/** The same of a rule's customer. A cell may list several. */
export function stemsOfCell({ key }: NonNullable<Rule['customer']>): string[] {
	const parts = [key, ...key.split(/[,;/]/)].map((part) => part.trim());
	return [
		...new Set(
			parts.map((part) => (/\w\.\w{3}|^\S+\.\w\w$/.test(part) ? stemOfDomain : stemOfName)(part)),
		),
	];
}

export function resemblesCustomer(written: string[], known: string[]): boolean {
	return written.some((one) => known.some((other) => isNearStem(one, other)));
}
