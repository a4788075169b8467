import { failure, quote, success, type Result } from '../common/problem';

export function parseChoice<T extends string>(
	text: string,
	label: string,
	choices: readonly T[],
): Result<T> {
	const choice = choices.find((one) => one.toLowerCase() === text.toLowerCase());
	return choice
		? success(choice)
		: failure(`'${label}' cannot be ${quote(text)}`, `Use one of: ${choices.join(', ')}.`);
}

/** Reads a list, or text with commas, spaces, quotes or brackets between its entries. */
export function splitList(value: unknown): string[] {
	const entries: unknown[] = Array.isArray(value) ? value : [value];
	return entries
		.map((entry) => (typeof entry === 'string' ? entry : JSON.stringify(entry ?? '')))
		.flatMap((entry) => entry.split(/[\s,;"'[\]\p{Cf}]+/u))
		.filter(Boolean);
}

const FLAGS = new Map([
	['true', true],
	['yes', true],
	['1', true],
	['false', false],
	['no', false],
	['0', false],
]);

/** A form or a sheet gives a switch as text. Blank is the default. */
export function parseFlag(value: unknown, label: string, fallback = false): Result<boolean> {
	const text = (typeof value === 'string' ? value : (JSON.stringify(value ?? undefined) ?? ''))
		.trim()
		.toLowerCase();
	const flag = text === '' ? fallback : FLAGS.get(text);
	return flag === undefined
		? failure(`'${label}' cannot be ${quote(value)}`, 'Use one of: true, false.')
		: success(flag);
}
