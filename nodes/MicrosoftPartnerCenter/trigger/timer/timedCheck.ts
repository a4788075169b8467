import type { ITriggerFunctions, ITriggerResponse } from 'n8n-workflow';
import { createHash } from 'node:crypto';

import { attempt } from '../../plumbing/common/problem';
import { MINUTE } from '../../plumbing/common/time';
import { keepForLater, takeReport } from '../deliveryReports';
import { readEnvironment, type Process } from '../environment';
import { parseSettings } from '../settings';
import { type Errand } from '../state/errand';
import { load } from '../state/savedState';
import { Alerts } from './alerts';
import { Checker } from './check';
import { closeGap } from './closeGap';
import { execute, type Timer } from './timer';

/** Checks fall on the same minutes for all triggers, so that they can share their readings. */
function schedule(
	everyMinutes: number,
	isRestart: boolean,
	now: number,
): (minute: number) => boolean {
	// Publishing has only just compared everything. After a restart, events may be waiting.
	const earliest = Math.floor(now / MINUTE) + (everyMinutes - 1) / 2;
	let dueAt = isRestart ? 0 : Math.ceil(earliest / everyMinutes) * everyMinutes;
	return (minute) => {
		if (minute < dueAt) return false;
		dueAt = (Math.floor(minute / everyMinutes) + 1) * everyMinutes;
		return true;
	};
}

async function raise(reports: Errand[], timer: Timer): Promise<void> {
	for (const report of reports) {
		const { state } = await timer.execute(report);
		if (state === 'notStarted') keepForLater(timer.environment, report);
	}
}

/** Never throws, and never stops the trigger from listening. */
export async function startTimedCheck(
	context: ITriggerFunctions,
	ownProcess: Process,
): Promise<ITriggerResponse> {
	const read = readEnvironment(context, ownProcess);
	// n8n would store the timer's static data whole, and so put the workflow's own back in time.
	const environment = { ...read, staticData: { ...read.staticData } };
	const { webhookId, logger, clock, memory } = environment;
	// The hooks report settings that are not valid.
	const parsed = await attempt(
		async () => await Promise.resolve(parseSettings(environment.parameters)),
	);
	if (!parsed.ok || context.getMode() === 'manual') return {};
	const settings = parsed.value;

	let [isStopped, isChecking, isClosingGap] = [false, false, false];
	const timer: Timer = {
		environment,
		settings,
		isStopped: () => isStopped,
		awaitsHook,
		execute: async (errand) => await execute(context, clock, errand),
	};
	const [checker, alerts] = [new Checker(timer), new Alerts(clock.now())];
	const isRestart = ['init', 'leadershipChange'].includes(context.getActivationMode());
	const timerStartedAt = clock.now();
	const isDue = schedule(settings.checkEveryMinutes, isRestart, timerStartedAt);

	async function checkAndReport(minute: number): Promise<void> {
		const startedAt = clock.now();
		const failures = await checker.check(minute);
		if (isStopped || load(environment, 'publication')?.leftAt) return;
		const ofDeliveries = takeReport(environment, settings) ?? [];
		const due = alerts
			.due(failures, { startedAt, now: clock.now() })
			.map((failure): Errand => ({ failure }));
		await raise(due.concat(ofDeliveries), timer);
	}

	function awaitsHook(): boolean {
		const resuming = memory.resumings.get(environment.triggerId);
		return resuming ? resuming === 'running' : isRestart && clock.now() - timerStartedAt < MINUTE;
	}

	async function reportGap(): Promise<void> {
		if (isStopped || isClosingGap || !memory.gaps.has(webhookId)) return;
		isClosingGap = true;
		const result = await attempt(async () => {
			const failure = await closeGap(timer, checker);
			if (failure) await raise([{ failure }], timer);
		});
		isClosingGap = false;
		if (!result.ok)
			logger.error(`Partner Center trigger's check failed. ${result.problem.summary}`);
	}

	async function tick(): Promise<void> {
		void reportGap();
		const startedAt = new Date(clock.now());
		const minute = Math.floor(startedAt.getTime() / MINUTE);
		if (isChecking || awaitsHook()) return;
		if (!isDue(minute) && !load(environment, 'publication')?.mustJoin) return;
		isChecking = true;
		const result = await attempt(async () => await checkAndReport(minute));
		isChecking = false;
		if (!result.ok)
			logger.error(`Partner Center trigger's check failed. ${result.problem.summary}`);
		logger.debug(
			`Partner Center trigger ${webhookId} ended its check of ${startedAt.toISOString()}`,
		);
	}

	memory.gaps.listen(webhookId, () => void reportGap());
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
