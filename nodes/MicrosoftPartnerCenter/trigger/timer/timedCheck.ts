import { createHash } from 'node:crypto';

import type { IRun, ITriggerFunctions, ITriggerResponse } from 'n8n-workflow';

import { findNewEvents, type Lists } from '../../catchUp/checkpoint';
import { repeatKeys } from '../../catchUp/identity';
import { listsOf } from '../../catchUp/lists';
import { attempt, Problem } from '../../common/problem';
import { MINUTE, SECOND, unlessAborted } from '../../common/time';
import { saveFailedExecution } from '../../host/failedExecution';
import { Alerts, type CheckFailure } from './alerts';
import { checkAndMendRegistration, withoutReplace } from '../lifecycle/checkRegistration';
import { roundOf, type CheckRound } from '../lifecycle/checkRound';
import { readEnvironment, type Environment } from '../environment';
import { repeatFilterFor } from '../state/processState';
import { load, remember } from '../state/savedState';
import { parseSettings, type Settings } from '../settings';
import { toTimerItem, type TimerMessage } from '../state/timerMessage';

/** An execution that has not ended by then may never have begun, so its events are offered again. */
const EXECUTION_WAIT = 45 * SECOND;

interface Timer {
	environment: Environment;
	settings: Settings;
	isStopped: () => boolean;
	/** Resolves when the execution has ended. */
	emit(message: TimerMessage): Promise<unknown>;
}

function sharedLists(environment: Environment, round: CheckRound): Lists {
	const lists = listsOf(
		async () => await round.once('client', async () => await environment.connect()),
	);
	const shared =
		(name: keyof Lists): Lists[keyof Lists] =>
		async (from) =>
			await round.once(`${name} ${from.toMillis()}`, async () => await lists[name](from));
	return { invoices: shared('invoices'), auditRecords: shared('auditRecords') };
}

async function catchUp(timer: Timer, round: CheckRound): Promise<Problem[]> {
	const { environment, settings } = timer;
	const checkpoint = load(environment, 'checkpoint');
	if (!checkpoint) return [];
	const found = await findNewEvents(checkpoint, sharedLists(environment, round), Date.now());
	// What has passed the filter in this process needs no execution to say so again.
	const filter = repeatFilterFor(environment.triggerId);
	const events = found.events.filter(({ item }) => !filter.knows(repeatKeys(item, settings)));
	if (events.length > 0 && !timer.isStopped()) {
		const execution = attempt(async () => await timer.emit({ events, checkpoint: found.next }));
		const ended = await attempt(
			async () => await unlessAborted(execution, AbortSignal.timeout(EXECUTION_WAIT)),
		);
		if (!ended.ok) return found.problems;
		if (!ended.value.ok) {
			const message = `n8n could not start the workflow: ${ended.value.problem.message}`;
			return [...found.problems, new Problem(message, "Check n8n's log.", { isTransient: true })];
		}
	}
	if (!timer.isStopped()) remember(environment, { checkpoint: found.next });
	return found.problems;
}

async function check(timer: Timer, minute: number): Promise<CheckFailure[]> {
	const { environment, settings, isStopped } = timer;
	const publication = load(environment, 'publication');
	// n8n leaves the timer running when a hook has refused the publish.
	if (!publication || publication.leftAt) return [];
	remember(environment, { publication });
	const round = roundOf(environment.credentialId ?? '', minute);
	const failures: CheckFailure[] = [];

	if (settings.managesRegistration) {
		const trigger = withoutReplace({ environment, settings, self: publication.self });
		const checked = await attempt(
			async () =>
				await checkAndMendRegistration(trigger, { round, publication, isCancelled: isStopped }),
		);
		if (!checked.ok)
			failures.push({ consequence: 'The trigger may be missing events', problem: checked.problem });
	}
	for (const problem of settings.catchUp ? await catchUp(timer, round) : [])
		failures.push({ consequence: 'The trigger could not catch up', problem });
	return failures;
}

/** Checks fall on the same minutes for all triggers, so that they can share their readings. */
function schedule(everyMinutes: number, isRestart: boolean): (minute: number) => boolean {
	// Publishing has only just compared everything. After a restart, events may be waiting.
	const earliest = Math.floor(Date.now() / MINUTE) + (everyMinutes - 1) / 2;
	let dueAt = isRestart ? 0 : Math.ceil(earliest / everyMinutes) * everyMinutes;
	return (minute) => {
		if (minute < dueAt) return false;
		dueAt = (Math.floor(minute / everyMinutes) + 1) * everyMinutes;
		return true;
	};
}

/** Never throws, and never stops the trigger from listening. */
export async function startTimedCheck(context: ITriggerFunctions): Promise<ITriggerResponse> {
	const environment = readEnvironment(context);
	// The hooks report settings that are not valid.
	const parsed = await attempt(
		async () => await Promise.resolve(parseSettings(environment.parameters)),
	);
	if (!parsed.ok || context.getMode() === 'manual') return {};
	const settings = parsed.value;
	if (!settings.managesRegistration && !settings.catchUp) return {};

	let [isStopped, isChecking] = [false, false];
	const timer: Timer = {
		environment,
		settings,
		isStopped: () => isStopped,
		async emit(message) {
			const done = context.helpers.createDeferredPromise<IRun>();
			context.emit([[toTimerItem(message)]], undefined, done);
			return await done.promise;
		},
	};
	const alerts = new Alerts();
	const isRestart = ['init', 'leadershipChange'].includes(context.getActivationMode());
	const isDue = schedule(settings.checkEveryMinutes, isRestart);

	async function checkAndReport(minute: number): Promise<void> {
		const failures = await check(timer, minute);
		if (isStopped) return;
		for (const problem of alerts.due(failures, Date.now())) {
			if (saveFailedExecution(context, problem)) continue;
			const failure = { message: problem.summary, description: problem.advice };
			context.emit([[toTimerItem({ failure })]]);
		}
	}

	async function tick(): Promise<void> {
		const minute = Math.floor(Date.now() / MINUTE);
		if (isChecking || !isDue(minute)) return;
		isChecking = true;
		const result = await attempt(async () => await checkAndReport(minute));
		isChecking = false;
		if (!result.ok)
			environment.logger.error(`Partner Center trigger's check failed. ${result.problem.summary}`);
	}

	// Each n8n has a second of its own, so that they do not all call Microsoft at once.
	const second = createHash('sha256').update(environment.instanceId).digest()[0] % 50;
	context.helpers.registerCron({ expression: `${second} * * * * *` }, () => void tick());
	return {
		async closeFunction() {
			isStopped = true;
			await Promise.resolve();
		},
	};
}
