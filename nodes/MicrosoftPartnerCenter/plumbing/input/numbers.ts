import { failure, quote, success, type Result } from '../common/problem';

/** Text with a comma is refused: "1,500" is one and a half in much of the world. */
export function asNumber(value: unknown): number | undefined {
	const isPlainText = typeof value === 'string' && /^\s*[+-]?\d+(\.\d+)?\s*$/.test(value);
	const number = typeof value === 'number' || isPlainText ? Number(value) : NaN;
	return Number.isFinite(number) ? number : undefined;
}

/** As a person types it. "1.000" is a thousand in much of the world, so it is refused as "1,000" is. */
export function asTypedNumber(value: unknown): number | undefined {
	return isAmbiguousNumber(value) ? undefined : asNumber(value);
}

export function isAmbiguousNumber(value: unknown): boolean {
	return typeof value === 'string' && /^\s*[+-]?[1-9]\d{0,2}[.,]\d{3}\s*$/.test(value);
}

function doubtAbout(value: unknown): string {
	return isAmbiguousNumber(value)
		? 'That is ambiguous: its mark may separate thousands or decimals. '
		: '';
}

export function parsePositiveNumber(value: unknown, label: string): Result<number> {
	const number = asTypedNumber(value) ?? 0;
	if (number > 0) return success(number);
	return failure(
		`'${label}' must be a number above zero, not ${quote(value)}`,
		`${doubtAbout(value)}Write it with digits and a decimal point only, e.g. 1500.`,
	);
}

export function parseWholeNumber(value: unknown, label: string, least: number): Result<number> {
	const number = asTypedNumber(value) ?? NaN;
	if (Number.isSafeInteger(number) && number >= least) return success(number);
	return failure(
		`'${label}' must be a whole number of ${least} or more, not ${quote(value)}`,
		`${doubtAbout(value)}Write it with digits only, e.g. 5.`,
	);
}
