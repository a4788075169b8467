/** For a slow reading of texts that repeat. It keeps every one, so it must not outlast its list. */
export function remembering<Value>(read: (text: string) => Value): (text: string) => Value {
	const known = new Map<string, Value>();
	return (text) => {
		if (!known.has(text)) known.set(text, read(text));
		return known.get(text) as Value;
	};
}
