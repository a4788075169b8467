import { BoundedMap } from '../../plumbing/common/boundedMap';
import type { Registration } from '../registration/registration';
import { heldByTriggers } from '../registration/registration';
import { GRACE, isPublished, UNMARKED } from '../registration/roster';

const REMEMBERED = 1000;

/** The lead has gone, and the registration still names it, so this trigger hears nothing. */
export interface LostLead {
	webhookId: string;
	since: number;
}

/** A lead that cannot take itself off the registration tells the triggers behind it, so that they need not wait for a check. */
export class LostLeads {
	/** What this process last saw of each tenant's registration. */
	private readonly rosters = new BoundedMap<string, { lead: string; triggers: string[] }>(
		REMEMBERED,
	);
	private readonly byTrigger = new BoundedMap<string, LostLead>(REMEMBERED);
	private readonly listeners = new BoundedMap<string, () => void>(REMEMBERED);

	noteRegistration(registration: Registration | undefined): void {
		const held = heldByTriggers(registration);
		if (!held) return;
		const triggers = held.roster.triggers.filter(isPublished).map(({ webhookId }) => webhookId);
		this.rosters.set(held.roster.tenantMark ?? UNMARKED, { lead: held.lead.webhookId, triggers });
	}

	listen(webhookId: string, listener: () => void): void {
		this.listeners.set(webhookId, listener);
	}

	noteFailedLeaving(lead: LostLead): void {
		const behind = [...this.rosters.values()].flatMap((roster) =>
			roster.lead === lead.webhookId ? roster.triggers : [],
		);
		for (const webhookId of behind.filter((one) => one !== lead.webhookId)) {
			if (!this.byTrigger.has(webhookId)) this.byTrigger.set(webhookId, lead);
			this.listeners.get(webhookId)?.();
		}
	}

	/** An edit is a leaving too. Partner Center tries again for longer than that takes. */
	noteReturn(webhookId: string, now: number): void {
		for (const [trigger, lead] of this.byTrigger)
			if (lead.webhookId === webhookId && now - lead.since < GRACE) this.byTrigger.delete(trigger);
	}

	of(webhookId: string): LostLead | undefined {
		return this.byTrigger.get(webhookId);
	}

	forget(webhookId: string): void {
		this.byTrigger.delete(webhookId);
	}
}
