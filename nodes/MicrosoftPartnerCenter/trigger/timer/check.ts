import type { Result } from '../../plumbing/common/problem';
import { attempt, success } from '../../plumbing/common/problem';
import { withExistingInvoices } from '../catchUp/findEvents';
import { listsOf } from '../catchUp/lists';
import { checkAndMendRegistration } from '../lifecycle/checkRegistration';
import type { ListedTrigger } from '../registration/roster';
import type { CheckRound } from '../state/checkRound';
import { MAY_MISS } from '../state/errand';
import { load, save, type Publication, type SavedState } from '../state/savedState';
import { inTenant, isOfAnotherTenant } from '../state/tenancy';
import { AddressWatch } from './addressWatch';
import type { CheckFailure } from './alerts';
import { Recovery } from './recovery';
import type { Timer } from './timer';

const NOT_CAUGHT_UP = 'The trigger could not catch up';

/** What one trigger does at each check: tenant, registration, addresses, catching up. */
export class Checker {
	private readonly addresses: AddressWatch;
	private readonly recovery: Recovery;

	constructor(private readonly timer: Timer) {
		this.addresses = new AddressWatch(timer);
		this.recovery = new Recovery(timer);
	}

	async check(minute: number): Promise<CheckFailure[]> {
		const { environment, settings } = this.timer;
		const before = this.publishedState();
		if (!before) return [];
		const round = environment.memory.round(environment.credentialId ?? '', minute);
		for (const name of Object.keys(before.checkpoint.since)) round.eventNames.add(name);

		const followed = await attempt(async () => await this.followTenant(before, round));
		const state = followed.ok ? followed.value : before;
		const publication = structuredClone(state.publication);
		const registered = await this.checkRegistration(publication, round);
		if (!registered.ok && !registered.problem.facts.isTransient) publication.mustJoin = undefined;
		const relaysTo = registered.ok ? registered.value : [];
		const ofAddresses = await this.addresses.look(publication, relaysTo, round);
		await this.savePublication(publication, before);
		const failures = [
			...(registered.ok ? [] : [{ problem: registered.problem }]),
			...ofAddresses,
		].map((failure) => ({ ...failure, consequence: MAY_MISS }));
		if (!settings.catchUp) return failures;

		const caughtUp = followed.ok
			? await attempt(async () => await this.recovery.catchUp(round))
			: followed;
		const problems = caughtUp.ok ? caughtUp.value : [caughtUp.problem];
		return [...failures, ...problems.map((problem) => ({ consequence: NOT_CAUGHT_UP, problem }))];
	}

	/** The registration alone, between two checks. */
	async mendRegistration(round: CheckRound): Promise<Result<unknown> | undefined> {
		const before = this.publishedState();
		if (!before) return undefined;
		const publication = structuredClone(before.publication);
		const registered = await this.checkRegistration(publication, round);
		await this.savePublication(publication, before);
		return registered;
	}

	private async checkRegistration(
		publication: Publication,
		round: CheckRound,
	): Promise<Result<ListedTrigger[]>> {
		const { environment, settings, isStopped } = this.timer;
		if (!settings.managesRegistration) return success([]);
		const trigger = { environment, settings, self: publication.self };
		return await attempt(
			async () =>
				await checkAndMendRegistration(trigger, { round, publication, isCancelled: isStopped }),
		);
	}

	/** n8n leaves the timer running when a hook has refused the publish. */
	private publishedState(): SavedState | undefined {
		const { environment, isStopped } = this.timer;
		const publication = load(environment, 'publication');
		const checkpoint = load(environment, 'checkpoint');
		if (!publication || !checkpoint || publication.leftAt || isStopped()) return undefined;
		return { publication, checkpoint };
	}

	/** n8n calls no hook when a credential is edited. */
	private async followTenant(before: SavedState, round: CheckRound): Promise<SavedState> {
		const { environment, settings } = this.timer;
		if (!settings.managesRegistration && !settings.catchUp) return before;
		const client = await round.client(environment);
		const { tenant } = client.settings;
		const state = inTenant(before, tenant, environment.clock.now());
		if (isOfAnotherTenant(before, tenant)) {
			const noted = await attempt(
				async () => await withExistingInvoices(state.checkpoint, listsOf(client)),
			);
			if (noted.ok) state.checkpoint = noted.value;
		}
		if (this.publishedState()) save(environment, state);
		return state;
	}

	private async savePublication(publication: Publication, before: SavedState): Promise<void> {
		const { environment } = this.timer;
		if (JSON.stringify(publication) === JSON.stringify(before.publication)) return;
		if (this.publishedState()?.publication.at !== publication.at) return;
		save(environment, { publication: { ...publication, at: environment.clock.now() } });
		// Webhook processes, and this one after a restart, learn of another tenant from the stored state.
		if (String(publication.formerMarks) !== String(before.publication.formerMarks))
			await this.timer.execute({ ...this.publishedState() });
	}
}
