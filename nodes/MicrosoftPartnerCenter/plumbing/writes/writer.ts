import type { ApiClient, ApiReply, ApiRequest } from '../api/client';
import { attempt, type Problem, unwrap } from '../common/problem';
import type { WriteUnderWay } from './confirm';
import { isUntouched, planAndSend, sendAgain, settle, type Stop } from './confirm';
import { isSameRun, type Entry, type Ledger, type Run } from './ledger';
import { mayHaveArrived } from './sendOnce';
import type { Effect } from './wording';
import { inDoubt, wordFailure } from './wording';
import type { PlannedWrite, Doubt, Ending, Made, Write } from './write';

/** What an operation needs to write. */
export interface Writing {
	client: ApiClient;
	writer: Writer;
}

/**
 * What follows when the same was sent before, by who sent it and by what a fresh reading shows.
 * Only a write that adds up gives up. Any other does no harm twice, and is planned anew.
 */
const NEXT_STEP = {
	thisItem: { proven: 'report', untouched: 'sendAgain', inDoubt: 'giveUp' },
	anotherItem: { proven: 'plan', untouched: 'refuse', inDoubt: 'refuse' },
	anEarlierRun: { proven: 'skip', untouched: 'refuse', inDoubt: 'refuse' },
} as const;

function standingOf<State>(
	underWay: WriteUnderWay<State>,
	entry: Entry,
	state: State,
): 'proven' | 'untouched' | 'inDoubt' {
	if (entry.proof) return 'proven';
	return isUntouched(underWay, entry, state) ? 'untouched' : 'inDoubt';
}

function subjectKey({ settings }: ApiClient, subject: string): string {
	return `${settings.endpoint.baseUrl} ${subject}`;
}

function madeBy<State>({ change, proof, sentAt }: Entry): Made<State> {
	return { applied: true, change, after: proof?.state as State, sentAt };
}

/** The one way in which an item writes, and the one who knows what it may have written. */
export class Writer {
	private readonly asked = new Set<string>();
	private readonly reported = new Set<Entry>();

	constructor(
		private readonly ledger: Ledger,
		private readonly run: Run,
		private readonly item: number,
	) {}

	/** Reads, plans, sends and reads back, in the subject's turn. */
	async write<State, Planned extends PlannedWrite<State>>(
		write: Write<State, Planned>,
	): Promise<Ending<State, Planned>> {
		const subject = subjectKey(write.client, write.subject);
		const wanted = JSON.stringify([subject, write.wanted]);
		this.asked.add(wanted);
		const ending = await this.ledger.turns.runExclusive(
			subject,
			async () => await this.inTurn(write, subject, wanted),
		);
		// The same request is always planned by the same code.
		return ending as Ending<State, Planned>;
	}

	/** For a write that its caller checks in a way of its own, and that does no harm twice. */
	async send(client: ApiClient, request: ApiRequest, doubt: Doubt): Promise<ApiReply> {
		const { ledger, run, item } = this;
		const sentAt = client.settings.clock.now();
		const sent = await attempt(async () => await client.send(request));
		if (sent.ok || mayHaveArrived(sent.problem)) {
			const subject = subjectKey(client, request.path);
			const change = {
				request,
				isShownBy: () => false,
				maySendAgain: () => false,
				doubt: () => doubt,
			};
			this.report(ledger.add({ run, item, subject, wanted: subject, change, sentAt }));
		}
		return unwrap(sent);
	}

	/** The subject's last write, if this process has seen it made. */
	lastMade<State>(client: ApiClient, subject: string): Made<State> | undefined {
		const latest = this.ledger.latest(subjectKey(client, subject));
		return latest?.proof && madeBy(latest);
	}

	/** Every failure of the item goes through here, so that none hides a send that may have arrived. */
	explain(problem: Problem, { effect, stopsRun }: { effect: Effect; stopsRun: boolean }): Problem {
		const { ledger, run, item, asked } = this;
		const entries = ledger.ofExecution(run);
		// A loop on the canvas can ask again for what an earlier run has left open.
		const isAskedAgain = (entry: Entry): boolean =>
			!isSameRun(entry.run, run) && !entry.isReported && asked.has(entry.wanted);
		const own = entries.filter((entry) => this.isOwn(entry) || isAskedAgain(entry));
		const others = entries.filter(
			(one) => stopsRun && isSameRun(one.run, run) && one.item !== item,
		);
		return wordFailure(problem, effect, { own, others });
	}

	/**
	 * Retry On Fail runs every item again, and each finds its own writes. A tool's retry cannot be told
	 * from a new call, so there a write belongs to whoever asks for the same, until it is reported.
	 */
	private isOwn(entry: Entry): boolean {
		const { run, item, wanted, isReported } = entry;
		if (!isSameRun(run, this.run) || item !== this.item) return false;
		if (run.index !== undefined || this.reported.has(entry)) return true;
		return !isReported && (this.asked.size === 0 || this.asked.has(wanted));
	}

	private report(entry: Entry): void {
		entry.isReported = true;
		this.reported.add(entry);
	}

	private async inTurn<State>(
		write: Write<State>,
		subject: string,
		wanted: string,
	): Promise<Ending<State>> {
		const { ledger, run, item } = this;
		const underWay = { ledger, write };
		const alike = ledger.ofExecution(run).filter((entry) => entry.wanted === wanted);
		const own = alike.findLast((entry) => this.isOwn(entry));
		if (own?.proof) return this.end({ entry: own });

		// A loop that is drawn on the canvas can be a retry too, so no new total goes on top of a doubt.
		const earlier = own ?? (write.addsUp ? alike.findLast((one) => !one.isReported) : undefined);
		const state = await settle(underWay, subject, earlier);
		const step = earlier && NEXT_STEP[this.senderOf(earlier)][standingOf(underWay, earlier, state)];
		if (!earlier || step === 'plan' || (step === 'giveUp' && !write.addsUp))
			return this.end(
				await planAndSend(underWay, state, {
					run,
					item,
					subject,
					wanted,
					outlastsRun: write.outlastsRun,
				}),
			);
		if (step === 'sendAgain') return this.end(await sendAgain(underWay, earlier));
		if (step === 'refuse') {
			const { message, cure } = earlier.change.doubt(state);
			throw inDoubt({
				message,
				cure: `An earlier item asked for that, and this one sent nothing. ${cure}`,
			});
		}
		if (step === 'skip') {
			earlier.isReported = true;
			return { applied: false, after: state, isRepeat: true };
		}
		return this.end({ entry: earlier, last: state });
	}

	private senderOf(entry: Entry): keyof typeof NEXT_STEP {
		if (this.isOwn(entry)) return 'thisItem';
		return isSameRun(entry.run, this.run) ? 'anotherItem' : 'anEarlierRun';
	}

	private end<State>({ entry, last, cause }: Stop<State>): Ending<State> {
		if (!entry) return { applied: false, after: last as State };
		if (!entry.proof) throw inDoubt(entry.change.doubt(last), cause);
		this.report(entry);
		return madeBy(entry);
	}
}
