import { BoundedMap } from '../common/boundedMap';
import { KeyedMutex } from '../common/mutex';
import { HOUR, type Clock } from '../common/time';
import type { Change } from './write';

const REMEMBERED = { executions: 1000, subjects: 5000, writesOfASubject: 8 };
/** After this long, a change that has not shown is not expected any more. */
const DOUBT_LASTS = HOUR;

/** One run of a node. Each try of Retry On Fail is the same run. */
export interface Run {
	/** Missing for a tool of an MCP server, whose calls n8n makes outside any execution. */
	executionId?: string;
	/** The workflow and the node. */
	node: string;
	/** Missing for a tool: there each try has a new index, as each new call has. */
	index?: number;
}

/** A send that may have arrived. */
export interface Entry {
	run: Run;
	item: number;
	subject: string;
	wanted: string;
	change: Change<unknown>;
	sentAt: number;
	wasAccepted?: boolean;
	/** The reading that showed the change. */
	proof?: { state: unknown };
	/** An item has reported it as made. */
	isReported?: boolean;
}

export function isSameRun(one: Run, other: Run): boolean {
	return one.node === other.node && one.index === other.index;
}

/** What a process remembers of its writes. */
export class Ledger {
	/** New commerce has no ETag, so nothing else keeps two changes from overwriting each other. */
	readonly turns = new KeyedMutex();
	private readonly byExecution = new BoundedMap<string, Entry[]>(REMEMBERED.executions);
	private readonly bySubject = new BoundedMap<string, Entry[]>(REMEMBERED.subjects);

	constructor(private readonly clock: Clock) {}

	private isRecent({ sentAt }: Entry): boolean {
		return this.clock.now() - sentAt < DOUBT_LASTS;
	}

	/** Calls outside any execution count as one, which never ends, so their entries lapse instead. */
	ofExecution({ executionId, node }: Run): Entry[] {
		const entries = this.byExecution.get(executionId ?? node) ?? [];
		return executionId ? entries : entries.filter((entry) => this.isRecent(entry));
	}

	latest(subject: string): Entry | undefined {
		return this.bySubject.get(subject)?.at(-1);
	}

	add(entry: Entry): Entry {
		const { run, subject } = entry;
		this.byExecution.set(run.executionId ?? run.node, [...this.ofExecution(run), entry]);
		const ofSubject = [...(this.bySubject.get(subject) ?? []), entry];
		this.bySubject.set(subject, ofSubject.slice(-REMEMBERED.writesOfASubject));
		return entry;
	}

	/**
	 * A reading shows a state, and not who made it. So it proves only the latest write, and one that
	 * had no answer only if no other unconfirmed write would look the same.
	 */
	observe(subject: string, state: unknown): void {
		const [latest, ...earlier] = [...(this.bySubject.get(subject) ?? [])].reverse();
		if (!latest || latest.proof || !latest.change.isShownBy(state)) return;
		const hasRival = earlier.some(
			(entry) => !entry.proof && this.isRecent(entry) && entry.change.isShownBy(state),
		);
		if (latest.wasAccepted || !hasRival) latest.proof = { state };
	}

	/** A run in which no item has failed is not tried again. */
	forgetReported(run: Run): void {
		const key = run.executionId ?? run.node;
		const open = this.ofExecution(run).filter(
			(one) => !(one.isReported && isSameRun(one.run, run)),
		);
		if (open.length > 0) this.byExecution.set(key, open);
		else this.byExecution.delete(key);
	}
}
