import { BoundedMap } from '../../plumbing/common/boundedMap';

/** Who has had which event, so that a repeated delivery reaches only those who missed it. */
export class EventMemory {
	private readonly receivers: BoundedMap<string, string[]>;

	constructor(capacity: number) {
		this.receivers = new BoundedMap(capacity);
	}

	has(eventId: string, receiver: string): boolean {
		return this.receivers.get(eventId)?.includes(receiver) ?? false;
	}

	/** False when the receiver has had the event already. */
	claim(eventId: string, receiver: string): boolean {
		if (this.has(eventId, receiver)) return false;
		this.receivers.set(eventId, [...(this.receivers.get(eventId) ?? []), receiver]);
		return true;
	}

	release(eventId: string, receiver: string): void {
		this.receivers.set(
			eventId,
			this.receivers.get(eventId)?.filter((one) => one !== receiver) ?? [],
		);
	}
}
