import { failure, quote, success, type Result } from '../../plumbing/common/problem';
import { splitList } from '../../plumbing/input/choices';
import { findEvent } from './catalogue';

export const ALL_EVENTS = '*';

/** Reads the picker's list, or names typed with commas, spaces, quotes and in any case. */
export function parseEventNames(value: unknown): Result<string[]> {
	const names = splitList(value);
	const invalid = names.find((name) => name !== ALL_EVENTS && !/^[\w.-]{1,100}$/.test(name));
	if (invalid) {
		return failure(
			`${quote(invalid)} is not an event name`,
			'Use names such as subscription-updated.',
		);
	}
	return success([...new Set(names.map((name) => findEvent(name)?.name ?? name))]);
}

export function isSelected(selection: string[], eventName: string | null): boolean {
	return selection.some(
		(name) => name === ALL_EVENTS || name.toLowerCase() === eventName?.toLowerCase(),
	);
}
