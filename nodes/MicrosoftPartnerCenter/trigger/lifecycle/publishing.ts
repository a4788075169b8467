import { attempt, Problem, unwrap } from '../../plumbing/common/problem';
import { MINUTE, SECOND, unlessAborted } from '../../plumbing/common/time';
import { startCheckpoint, withoutProgress } from '../catchUp/checkpoint';
import { withExistingInvoices } from '../catchUp/findEvents';
import { listsOf } from '../catchUp/lists';
import { recoverableAmong } from '../catchUp/recoverable';
import type { Environment } from '../environment';
import { routesFrom } from '../ownAddress';
import { listsTrigger } from '../registration/leadsTo';
import { GRACE } from '../registration/roster';
import { parseTrust } from '../signature/trust';
import { load, save, type SavedState } from '../state/savedState';
import { inTenant, withRegistration } from '../state/tenancy';
import { checkAndMendRegistration } from './checkRegistration';
import { register, type RunningTrigger } from './ownRegistration';
import { beginHook, runningTriggerOf, type Hook } from './readHook';

/** Where the network does not loop back, publishing should not wait the whole time for it. */
const FIRST_PROBE_WAIT = 3 * SECOND;
/** After this an edit is published, while its joining goes on. The next check sees to the rest. */
const EDIT_WAIT = 5 * SECOND;
/** n8n tries a refused edit again, and a slow refusal must not then pass for an outage. */
const REFUSED_EDIT_WAIT = 20 * SECOND;

/**
 * n8n reports an edit as an unpublish and a publish, so only the time between them tells it from a real
 * pause. An edit, a refused one too, and a restart go on from before. A longer unpublish does not.
 */
function continues({ environment, previous, isResuming }: Hook): boolean {
	if (!previous?.leftAt) return isResuming;
	return previous.refusedAt !== undefined || environment.clock.now() - previous.leftAt < GRACE;
}

function openingState(hook: Hook, { settings }: RunningTrigger, goesOn: boolean): SavedState {
	const { environment, self, previous } = hook;
	const now = environment.clock.now();
	const before = load(environment, 'checkpoint');
	return {
		publication: {
			at: now,
			self,
			eventNames: previous?.eventNames ?? [],
			answeringRoot: goesOn ? previous?.answeringRoot : undefined,
			heardAt: goesOn && previous ? environment.memory.gaps.heardAt(previous) : undefined,
			formerMarks: previous?.formerMarks,
		},
		checkpoint: startCheckpoint(
			goesOn ? before : before && withoutProgress(before),
			settings.catchUp ? recoverableAmong(settings.events) : [],
			now,
		),
	};
}

/** Fills the state in step by step, so that an outage leaves what was learned before it. */
async function noteTenant(
	state: SavedState,
	{ environment, settings }: RunningTrigger,
): Promise<void> {
	if (!settings.catchUp && !settings.managesRegistration) return;
	const client = await environment.connect();
	Object.assign(state, inTenant(state, client.settings.tenant, state.checkpoint.at));
	state.checkpoint = await withExistingInvoices(state.checkpoint, listsOf(client));
}

async function noteAddress(
	{ publication }: SavedState,
	{ environment, self }: RunningTrigger,
): Promise<void> {
	if (publication.answeringRoot === self.root) return;
	const probe = routesFrom(environment, self, {}).probe(self);
	const reach = await attempt(
		async () => await unlessAborted(probe, environment.clock.deadline(FIRST_PROBE_WAIT)),
	);
	if (reach.ok && reach.value.state === 'received') publication.answeringRoot = self.root;
}

function checkSettings({ settings }: RunningTrigger): void {
	unwrap(parseTrust(settings.trust));
	if (!settings.catchUp || recoverableAmong(settings.events).length > 0) return;
	throw new Problem(
		"'Catch Up' can recover none of the chosen events",
		'Turn it off, or add an event that the list marks as recoverable, such as Invoice Ready.',
	);
}

/** Of two states the later one wins, and a check may have saved one while the hook ran. */
function saveWithLastHeard(
	environment: Environment,
	{ publication, checkpoint }: SavedState,
): void {
	const heardAt = environment.memory.gaps.heardAt(publication);
	save(environment, {
		checkpoint,
		publication: { ...publication, heardAt, at: environment.clock.now() },
	});
}

async function join(hook: Hook, isEdit: boolean): Promise<void> {
	const trigger = runningTriggerOf(hook);
	const { environment, settings } = trigger;
	const { clock, memory, webhookId } = environment;
	const isCancelled = beginHook(hook);
	checkSettings(trigger);
	const state = openingState(hook, trigger, isEdit);
	const wasAway = clock.now() - (hook.previous?.leftAt ?? Infinity) >= GRACE;
	const wait = hook.previous?.refusedAt ? REFUSED_EDIT_WAIT : EDIT_WAIT;
	const deadline = isEdit ? clock.deadline(wait) : undefined;
	const work = async (): Promise<void> => {
		await noteTenant(state, trigger);
		if (!settings.managesRegistration) return;
		// An edit must not fail for an outage, so an address that has answered before is not probed again.
		const couldRelay = !settings.relayBaseUrl && state.publication.answeringRoot === hook.self.root;
		const { before, after, eventNames } = await register(trigger, {
			couldRelay,
			isCancelled,
			wasAway,
		});
		state.publication = { ...withRegistration(state.publication, after), eventNames };
		const now = clock.now();
		// The edit is published by now, and has been without what it added.
		if (
			deadline?.aborted &&
			!isCancelled() &&
			!listsTrigger({ current: before, now }, hook.self, eventNames)
		)
			memory.gaps.note({ webhookIds: [webhookId] });
		memory.gaps.noteHeard(webhookId, now);
	};
	const joined = await attempt(async () => await unlessAborted(work(), deadline));
	if (!joined.ok) {
		if (!isEdit || !joined.problem.facts.isTransient) throw joined.problem;
		state.publication.mustJoin = settings.managesRegistration;
		environment.logger.warn(
			`Partner Center trigger keeps listening after the edit, and its next check will register it. ${joined.problem.summary}`,
		);
	}
	if (!wasAway) memory.gaps.excuse(webhookId);
	await noteAddress(state, trigger);
	saveWithLastHeard(environment, state);
}

/** An edit does not fail for an outage, and one that does fail keeps its starting point. */
export async function publish(hook: Hook): Promise<void> {
	const { environment, previous } = hook;
	const isEdit = continues(hook);
	if (!isEdit) environment.memory.gaps.close(environment.webhookId);
	const result = await attempt(async () => await join(hook, isEdit));
	if (!result.ok && isEdit && previous) {
		const now = environment.clock.now();
		save(environment, { publication: { ...previous, at: now, refusedAt: now } });
	}
	unwrap(result);
}

export async function resume(hook: Hook): Promise<void> {
	const trigger = runningTriggerOf(hook);
	const { environment, settings } = trigger;
	const state = openingState(hook, trigger, continues(hook));
	const result = await attempt(async () => {
		await noteTenant(state, trigger);
		if (!settings.managesRegistration) return;
		const round = environment.memory.round(
			`start ${environment.credentialId}`,
			Math.floor(environment.clock.now() / MINUTE),
		);
		// A workflow that was published from the command line gets its first hook here.
		await checkAndMendRegistration(trigger, { round, publication: state.publication });
	});
	if (!result.ok && result.problem.facts.isTransient)
		state.publication.mustJoin = settings.managesRegistration;
	await noteAddress(state, trigger);
	saveWithLastHeard(environment, state);
	unwrap(result);
}
