import { BoundedMap } from './boundedMap';
import { MINUTE } from './time';

const REMEMBERED_TOPICS = 1000;

/** Lets through one line a minute on each topic, so that no sender can fill the log. */
export class RateLimitedLog {
	private readonly topics = new BoundedMap<string, { at: number; skipped: number }>(
		REMEMBERED_TOPICS,
	);

	constructor(private readonly now: () => number) {}

	warn(logger: { warn(line: string): void }, topic: string, line: string): void {
		const last = this.topics.get(topic);
		if (last && this.now() - last.at < MINUTE) {
			last.skipped++;
			return;
		}
		this.topics.set(topic, { at: this.now(), skipped: 0 });
		logger.warn(last?.skipped ? `${line} (${last.skipped} more like it were not logged)` : line);
	}
}
