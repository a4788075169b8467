import { attempt, type Problem } from './problem';

type Source<Entry> = AsyncIterable<Entry[]>;

const ignore = (): undefined => undefined;

function readAhead<Entry>(
	source: Source<Entry>,
	ahead: number,
	fail: (problem: Problem) => void,
): ReadableStreamDefaultReader<Entry[]> {
	const batches = source[Symbol.asyncIterator]();
	return new ReadableStream<Entry[]>(
		{
			async pull(queue) {
				const next = await attempt(async () => await batches.next());
				if (!next.ok) fail(next.problem);
				else if (next.value.done) queue.close();
				else queue.enqueue(next.value.value);
			},
			// Not waited for, since the source may have stalled.
			cancel: () => void batches.return?.().catch(ignore),
		},
		{ highWaterMark: ahead, size: (batch) => batch.length },
	).getReader();
}

/**
 * The sources' batches, one source after the other. Those that come next are read meanwhile, each up to
 * `ahead` entries, and a failure of any ends the wait for the others.
 */
export async function* sideBySide<Entry>(
	sources: Array<Source<Entry>>,
	{ atOnce, ahead }: { atOnce: number; ahead: number },
): AsyncGenerator<Entry[]> {
	const [waiting, open]: [typeof sources, Array<ReadableStreamDefaultReader<Entry[]>>] = [
		[...sources],
		[],
	];
	let failure: Problem | undefined;
	const closeAll = (): void => open.forEach((reader) => void reader.cancel());
	function fail(problem: Problem): void {
		failure ??= problem;
		closeAll();
	}
	try {
		while (open.length + waiting.length > 0) {
			for (const source of waiting.splice(0, atOnce - open.length))
				open.push(readAhead(source, ahead, fail));
			const next = await open[0].read();
			if (failure) throw failure;
			if (next.done) open.shift();
			else yield next.value;
		}
	} finally {
		closeAll();
	}
}
