import { BoundedMap } from '../common/boundedMap';
import { KeyedMutex } from '../common/mutex';
import { HOUR, MINUTE, type Clock } from '../common/time';
import type { PlannedWrite } from './write';

const REMEMBERED = { executions: 1000, subjects: 5000, writesOfASubject: 8 };
/** After this long, a change that has not shown is not expected any more. */
const DOUBT_LASTS = HOUR;
/** Retry On Fail begins again within five seconds. The rest is for an n8n that is overloaded. */
const RETRY_COMES_WITHIN = 10 * MINUTE;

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
	change: PlannedWrite<unknown>;
	sentAt: number;
	wasAccepted?: boolean;
	/** It was sent again after a send without an answer, which can still land after the proof. */
	mayLandAgain?: boolean;
	/** The reading that showed the change. */
	proof?: { state: unknown };
	/** An item has reported it as made. */
	isReported?: boolean;
	/** Later executions ask for it, as they do for a cart that was bought. */
	outlastsRun?: boolean;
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

	/** The failed runs that may be tried again. */
	private readonly awaitingRetry = new Map<string, AbortSignal>();

	constructor(private readonly clock: Clock) {}

	private isRecent({ sentAt }: Entry): boolean {
		return this.clock.now() - sentAt < DOUBT_LASTS;
	}

	/**
	 * An MCP server calls a tool outside any execution, so its writes are kept under the node's name.
	 * No end of an execution clears those, and so they count only for as long as a doubt lasts.
	 */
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
	 * had no answer only if no other write that can still land would look the same.
	 */
	observe(subject: string, state: unknown): void {
		const [latest, ...earlier] = [...(this.bySubject.get(subject) ?? [])].reverse();
		if (!latest || latest.proof || !latest.change.isShownBy(state)) return;
		const hasRival = earlier.some(
			(entry) =>
				(!entry.proof || entry.mayLandAgain) &&
				this.isRecent(entry) &&
				entry.change.isShownBy(state),
		);
		if (latest.wasAccepted || !hasRival) latest.proof = { state };
	}

	begin(run: Run): void {
		this.awaitingRetry.delete(JSON.stringify(run));
	}

	/** Only a retry needs the writes that were reported, and only a run that has failed is tried again. */
	end(run: Run, { hasFailed }: { hasFailed: boolean }): void {
		if (!hasFailed) return this.forgetReported(run);
		if (this.ofExecution(run).length === 0) return;
		const [key, deadline] = [JSON.stringify(run), this.clock.deadline(RETRY_COMES_WITHIN)];
		this.awaitingRetry.set(key, deadline);
		deadline.addEventListener('abort', () => {
			if (this.awaitingRetry.get(key) !== deadline) return;
			this.awaitingRetry.delete(key);
			this.forgetReported(run);
		});
	}

	private forgetReported(run: Run): void {
		const key = run.executionId ?? run.node;
		const open: Entry[] = [];
		for (const entry of this.ofExecution(run)) {
			if (entry.isReported && isSameRun(entry.run, run)) this.forgetIfSettled(entry.subject);
			else open.push(entry);
		}
		if (open.length > 0) this.byExecution.set(key, open);
		else this.byExecution.delete(key);
	}

	/** An open write must go on knowing of those after it, so a subject goes only as a whole. */
	private forgetIfSettled(subject: string): void {
		if (
			this.bySubject
				.get(subject)
				?.every(
					({ isReported, outlastsRun, mayLandAgain }) =>
						isReported && !outlastsRun && !mayLandAgain,
				)
		)
			this.bySubject.delete(subject);
	}
}
