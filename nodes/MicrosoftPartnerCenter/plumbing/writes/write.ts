import type { ApiClient, ApiReply, ApiRequest } from '../api/client';
import type { Problem } from '../common/problem';

/** What the service said to the last send, for a reading that needs it. */
export interface Answer {
	reply?: ApiReply;
	refusal?: Problem;
}

/** What an operation says of its write: what to read, and what to send for what it has read. */
export interface Write<State, Planned extends PlannedWrite<State> = PlannedWrite<State>> {
	client: ApiClient;
	/** What is written to. Writes to one subject take turns, and must read the same kind of state. */
	subject: string;
	/** What was asked for. It tells a repeat from another request. */
	wanted: unknown;
	/** Asking twice does it twice, as with "add a seat". */
	addsUp?: boolean;
	/** `lastMade` is asked for it, also by later executions. */
	outlastsRun?: boolean;
	read(answer: Answer): Promise<State>;
	/** Gives nothing when all is as wanted already, and throws to refuse. */
	plan(state: State): Promise<Planned | undefined> | Planned | undefined;
}

export interface PlannedWrite<State> {
	/** Once a send may have arrived, every further one is this same request. */
	request: ApiRequest;
	isShownBy(state: State): boolean;
	/** Nothing has happened that would make another send wrong. */
	maySendAgain(state: State): boolean;
	/** Words an ending that is neither yes nor no. `last` is missing when the reading failed. */
	doubt(last?: State): Doubt;
	/** Gives a refusal a better cure, or makes a doubt of it. */
	refusal?(problem: Problem): Problem;
	/** For a route that refuses inside a successful reply. */
	refusalIn?(reply: ApiReply): Problem | undefined;
	/** A refusal after which a fresh reading decides, such as a conflict or a stale ETag. */
	isNotNow?(problem: Problem): boolean;
	/** How long to wait after a "not now" that names no time. */
	pause?: number;
	/** How long an accepted change may take to show. */
	patience?: number;
}

export interface Doubt {
	message: string;
	cure: string;
}

/** This item sent the change, and the fresh reading `after` shows it. */
export interface Made<State, Planned = PlannedWrite<State>> {
	applied: true;
	change: Planned;
	after: State;
	sentAt: number;
}

/** This item changed nothing, and all is as wanted. */
export interface Needless<State> {
	applied: false;
	after: State;
	/** An earlier run of this execution asked for the same, and has only now been confirmed. */
	isRepeat?: boolean;
}

/** The third ending is a thrown `Problem`, whose `outcome` tells a doubt from a refusal. */
export type Ending<State, Planned = PlannedWrite<State>> = Made<State, Planned> | Needless<State>;
