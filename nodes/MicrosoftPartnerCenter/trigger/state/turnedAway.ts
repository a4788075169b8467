import type { PartnerEvent } from '../../domain/events/parse';
import { BoundedMap } from '../../plumbing/common/boundedMap';
import { HOUR, MINUTE } from '../../plumbing/common/time';
import { recoveryKeys } from '../catchUp/identity';
import type { EventMemory } from '../relay/eventMemory';

const REMEMBERED_TRIGGERS = 200;
const REMEMBERED_EVENTS = 10_000;
/** When a delivery is kept out for this long, others may run out of attempts unseen. */
const LASTING_OVERLOAD = 3 * MINUTE;

export type LostEvent = {
	eventName: string | null;
	/** When it was last turned away. */
	at: number;
	/** When it first was. An execution that an earlier release stored lacks it. */
	firstAt?: number;
	/** It did come again, but only after a lasting overload. */
	cameAgain?: boolean;
	/** What the repeat filter has once Catch Up has brought it. */
	recoveryKey?: string;
	/** It only shows that n8n was turning deliveries away unseen. */
	isSign: boolean;
};

interface MissedEvent extends LostEvent {
	eventId: string;
	/** Who has had it, once it has come again. */
	receiver: string;
}

function senderOf(webhookId: string): string {
	return `sender to ${webhookId}`;
}

/** The verified deliveries that n8n was too busy for, by the trigger that they were for. */
export class TurnedAway {
	private readonly byTrigger = new BoundedMap<string, BoundedMap<string, MissedEvent>>(
		REMEMBERED_TRIGGERS,
	);

	constructor(
		private readonly memory: EventMemory,
		private readonly now: () => number,
	) {}

	note(webhookId: string, event: PartnerEvent, receiver = webhookId): void {
		const { eventId, eventName } = event;
		const [recoveryKey] = recoveryKeys(event);
		const isSign = receiver !== webhookId;
		const missed = this.byTrigger.get(webhookId) ?? new BoundedMap(REMEMBERED_EVENTS);
		const key = `${eventId} ${receiver}`;
		missed.set(key, {
			firstAt: missed.get(key)?.firstAt ?? this.now(),
			eventId,
			eventName,
			receiver,
			recoveryKey,
			isSign,
			at: this.now(),
		});
		this.byTrigger.set(webhookId, missed);
	}

	/**
	 * An overloaded n8n turns most deliveries away before any node sees them. What shows is a sender
	 * that gave up waiting for its answer, and whose further attempts never arrive. The unseen ones can
	 * have been for any trigger behind the lead, so each of them is told.
	 */
	noteAnswer(lead: string, others: string[], event: PartnerEvent, wasHeard: boolean): void {
		const sender = senderOf(lead);
		if (wasHeard) this.memory.claim(event.eventId, sender);
		for (const webhookId of new Set([lead, ...others])) {
			if (!wasHeard) this.note(webhookId, event, sender);
			const sign = wasHeard && this.byTrigger.get(webhookId)?.get(`${event.eventId} ${sender}`);
			if (sign && this.now() - (sign.firstAt ?? sign.at) >= LASTING_OVERLOAD)
				Object.assign(sign, { cameAgain: true, recoveryKey: undefined });
		}
	}

	/** Gives those that did not come again, once none has been tried for `patience`. */
	takeLost(webhookId: string, patience: number): LostEvent[] {
		const missed = this.byTrigger.get(webhookId) ?? new Map<string, MissedEvent>();
		for (const [key, { eventId, receiver, cameAgain }] of missed)
			if (!cameAgain && this.memory.has(eventId, receiver)) missed.delete(key);
		const due = [...missed].filter(([, { at }]) => this.now() - at >= patience);
		// One overload is one report, unless it goes on and on.
		const hasWaitedLong = due.some(([, { at }]) => this.now() - at >= patience + HOUR);
		if (due.length < missed.size && !hasWaitedLong) return [];
		for (const [key] of due) missed.delete(key);
		const signsFirst = due
			.map(([, event]) => event)
			.sort((one, other) => +other.isSign - +one.isSign);
		return [...new Map(signsFirst.map((event) => [event.eventId, event])).values()].map(
			({ eventName, at, firstAt, cameAgain, recoveryKey, isSign }) => ({
				eventName,
				at,
				firstAt,
				cameAgain,
				recoveryKey,
				isSign,
			}),
		);
	}
}
