import { BoundedMap } from './boundedMap';

const REMEMBERED_TEXTS = 20_000;
const LONGEST_TEXT = 200;

/** For a slow reading of short texts that repeat, as the dates and ids of a million lines do. */
export function remembering<Value>(read: (text: string) => Value): (text: string) => Value {
	const known = new BoundedMap<string, { value: Value }>(REMEMBERED_TEXTS);
	return (text) => {
		if (text.length > LONGEST_TEXT) return read(text);
		let entry = known.get(text);
		if (!entry) {
			// A piece of a string would keep the whole chunk that it came in alive.
			const kept = Buffer.from(text).toString();
			known.set(kept, (entry = { value: read(kept) }));
		}
		return entry.value;
	};
}
