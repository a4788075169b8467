import { attempt, unwrap, type Result } from './problem';

/** Far enough ahead that one slow call does not idle the others. The pacer bounds the calls. */
export const LOOK_AHEAD = 64;

/** Runs `work` on up to `width` inputs at a time and yields the results in the inputs' order. */
export async function* inOrder<Input, Output>(
	inputs: AsyncIterable<Input> | Iterable<Input>,
	width: number,
	work: (input: Input) => Promise<Output>,
): AsyncGenerator<Output> {
	const running: Array<Promise<Result<Output>>> = [];
	for await (const input of inputs) {
		running.push(attempt(async () => await work(input)));
		const oldest = running.length >= width ? running.shift() : undefined;
		if (oldest) yield unwrap(await oldest);
	}
	for (const result of running) yield unwrap(await result);
}

/** Reads no further than `limit`, so later pages are never fetched. */
export async function collect<T>(source: AsyncIterable<T>, limit = Infinity): Promise<T[]> {
	const collected: T[] = [];
	for await (const entry of source) {
		if (collected.push(entry) >= limit) break;
	}
	return collected;
}
