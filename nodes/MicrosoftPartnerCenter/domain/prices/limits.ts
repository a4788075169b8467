import { Problem } from '../../plumbing/common/problem';

const MEGABYTE = 1024 * 1024;
export const MAX_LIST_BYTES = 256 * MEGABYTE;
export const MAX_ZIP_BYTES = 64 * MEGABYTE;

export function damaged(why: string): Problem {
	return new Problem(
		`The price list is cut off or damaged: ${why}`,
		'No prices are returned, because they could be wrong. Run the node again.',
	);
}

export function tooLarge(limit: number, form: 'zipped' | 'unzipped'): Problem {
	return new Problem(
		`The price list is over ${limit / MEGABYTE} MB ${form}, which is the limit`,
		'Download it in Partner Center instead.',
	);
}
