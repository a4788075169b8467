import { BoundedMap } from '../../plumbing/common/boundedMap';
import type { Unreached } from '../registration/leadsTo';
import { heldByTriggers, type Registration } from '../registration/registration';
import { GRACE, isPublished, UNMARKED } from '../registration/roster';
import type { Publication } from './savedState';

const REMEMBERED = 1000;

/**
 * The triggers that the registration did not lead to, and that have yet to report it. Whoever mends
 * the registration does so for all of them, so what one has found is kept here for the others.
 */
export class Gaps {
	private readonly open = new BoundedMap<string, { foundAt: number; goneLead?: string }>(
		REMEMBERED,
	);
	private readonly heard = new BoundedMap<string, number>(REMEMBERED);
	private readonly listeners = new BoundedMap<string, () => void>(REMEMBERED);
	/** What this process last saw of each tenant's registration. */
	private readonly rosters = new BoundedMap<string, { lead: string; triggers: string[] }>(
		REMEMBERED,
	);

	constructor(private readonly now: () => number) {}

	listen(webhookId: string, listener: () => void): void {
		this.listeners.set(webhookId, listener);
	}

	noteRegistration(registration: Registration | undefined): void {
		const held = heldByTriggers(registration);
		if (!held) return;
		const triggers = held.roster.triggers.filter(isPublished).map(({ webhookId }) => webhookId);
		this.rosters.set(held.roster.tenantMark ?? UNMARKED, { lead: held.lead.webhookId, triggers });
	}

	/** For a trigger that could not read or change the registration as it left. */
	behind(goneLead: string): Unreached {
		const webhookIds = [...this.rosters.values()]
			.flatMap(({ lead, triggers }) => (lead === goneLead ? triggers : []))
			.filter((webhookId) => webhookId !== goneLead);
		return { webhookIds, goneLead };
	}

	note({ webhookIds, goneLead }: Unreached): void {
		for (const webhookId of webhookIds) {
			if (!goneLead || !this.has(webhookId))
				this.open.set(webhookId, { foundAt: this.now(), goneLead });
			this.listeners.get(webhookId)?.();
		}
	}

	/** The lead was only in an ordinary edit or unpublish, which Partner Center's attempts outlast. */
	excuse(lead: string): void {
		for (const [webhookId, { foundAt, goneLead }] of this.open)
			if (goneLead === lead && this.now() - foundAt < GRACE) this.close(webhookId);
	}

	has(webhookId: string): boolean {
		return this.open.has(webhookId);
	}

	close(webhookId: string): void {
		this.open.delete(webhookId);
	}

	noteHeard(webhookId: string, at: number): void {
		if (!this.has(webhookId)) this.heard.set(webhookId, at);
	}

	/** When the registration was last known to lead to a trigger. A restart leaves only what a hook has stored. */
	heardAt({ self, at, heardAt = at }: Publication): number {
		return Math.max(heardAt, this.heard.get(self.webhookId) ?? 0);
	}
}
