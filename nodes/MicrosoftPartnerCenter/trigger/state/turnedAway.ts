import { BoundedMap } from '../../common/boundedMap';
import { HOUR } from '../../common/time';
import type { EventMemory } from '../../relay/eventMemory';

const REMEMBERED_TRIGGERS = 200;
const REMEMBERED_EVENTS = 10_000;

interface Event {
	eventId: string;
	eventName: string | null;
}

export interface MissedEvent extends Event {
	/** When it was last turned away. */
	at: number;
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

	note(webhookId: string, { eventId, eventName }: Event, receiver = webhookId): void {
		const missed = this.byTrigger.get(webhookId) ?? new BoundedMap(REMEMBERED_EVENTS);
		missed.set(`${eventId} ${receiver}`, { eventId, eventName, receiver, at: this.now() });
		this.byTrigger.set(webhookId, missed);
	}

	/**
	 * An overloaded n8n turns most deliveries away before any node sees them. What shows is a sender
	 * that gave up waiting for its answer, and whose further attempts never arrive.
	 */
	noteAnswer(webhookId: string, event: Event, { wasHeard }: { wasHeard: boolean }): void {
		if (wasHeard) this.memory.claim(event.eventId, senderOf(webhookId));
		else this.note(webhookId, event, senderOf(webhookId));
	}

	/** Gives those that did not come again, once none has been tried for `patience`. */
	takeLost(webhookId: string, patience: number): MissedEvent[] {
		const missed = this.byTrigger.get(webhookId) ?? new Map<string, MissedEvent>();
		for (const [key, { eventId, receiver }] of missed)
			if (this.memory.has(eventId, receiver)) missed.delete(key);
		const due = [...missed].filter(([, { at }]) => this.now() - at >= patience);
		// One overload is one report, unless it goes on and on.
		const hasWaitedLong = due.some(([, { at }]) => this.now() - at >= patience + HOUR);
		if (due.length < missed.size && !hasWaitedLong) return [];
		for (const [key] of due) missed.delete(key);
		return [...new Map(due.map(([, event]) => [event.eventId, event])).values()];
	}
}
