import { BoundedMap } from '../../plumbing/common/boundedMap';
import { DAY } from '../../plumbing/common/time';

export const REFUSALS_UNTIL_A_REPORT = 10;
const REMEMBERED_TRIGGERS = 1000;

export interface RefusedDelivery {
	reason: string;
	/** As the sender wrote it. */
	certificateUrl?: string;
	/** The other triggers that it was for, by its roster. */
	others: string[];
}

export interface Streak extends RefusedDelivery {
	count: number;
	since: number;
	at: number;
}

/** Counts the deliveries that each trigger has refused in a row. */
export class Refusals {
	private readonly streaks = new BoundedMap<string, Streak>(REMEMBERED_TRIGGERS);
	/** The lead's next good delivery can come before the other triggers' checks, and must not hide these. */
	private readonly longStreaks = new BoundedMap<string, Streak>(REMEMBERED_TRIGGERS);
	private readonly reportedAt = new BoundedMap<string, number>(REMEMBERED_TRIGGERS);

	constructor(private readonly now: () => number) {}

	noteRefusal(webhookId: string, refused: RefusedDelivery): void {
		const { count: before = 0, since = this.now() } = this.streaks.get(webhookId) ?? {};
		const count = before + 1;
		const streak = { ...refused, count, since, at: this.now() };
		this.streaks.set(webhookId, streak);
		if (count >= REFUSALS_UNTIL_A_REPORT) this.longStreaks.set(webhookId, streak);
	}

	noteAcceptance(webhookId: string): void {
		this.streaks.delete(webhookId);
	}

	/** A stranger can cause a streak, so a trigger hears of one a day at most, its own or its lead's. */
	takeDue(webhookId: string): Streak | undefined {
		const earliest = (this.reportedAt.get(webhookId) ?? -Infinity) + DAY;
		for (const [refuser, streak] of this.longStreaks) {
			const isItsConcern = refuser === webhookId || streak.others.includes(webhookId);
			if (!isItsConcern || streak.at < earliest) continue;
			this.reportedAt.set(webhookId, this.now());
			return streak;
		}
		return undefined;
	}
}
