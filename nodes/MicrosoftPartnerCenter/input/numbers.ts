import { failure, quote, success, type Result } from '../common/problem';

/** Text with a comma is refused: "1,500" is one and a half in much of the world. */
export function asNumber(value: unknown): number | undefined {
	const isPlainText = typeof value === 'string' && /^\s*[+-]?\d+(\.\d+)?\s*$/.test(value);
	const number = typeof value === 'number' || isPlainText ? Number(value) : NaN;
	return Number.isFinite(number) ? number : undefined;
}

export function parsePositiveNumber(value: unknown, label: string): Result<number> {
	const number = asNumber(value) ?? 0;
	if (number > 0) return success(number);
	return failure(
		`'${label}' must be a number above zero, not ${quote(value)}`,
		'Write it with digits and a decimal point only, e.g. 1500.',
	);
}

export function parseWholeNumber(value: unknown, label: string, least: number): Result<number> {
	const number = asNumber(value) ?? NaN;
	if (Number.isSafeInteger(number) && number >= least) return success(number);
	return failure(
		`'${label}' must be a whole number of ${least} or more, not ${quote(value)}`,
		'Write it with digits only, e.g. 5.',
	);
}
