import { createHash } from 'node:crypto';

import type { ITriggerFunctions, ITriggerResponse } from 'n8n-workflow';

import { attempt } from '../../common/problem';
import { MINUTE } from '../../common/time';
import { readEnvironment } from '../environment';
import { parseSettings } from '../settings';
import { keepForLater, takeReport } from '../state/deliveryReports';
import { reportOf, type Report } from '../state/errand';
import { resumings } from '../state/processMemory';
import { load } from '../state/savedState';
import { Alerts } from './alerts';
import { Checker } from './check';
import { execute, type Timer } from './timer';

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

async function raise(reports: Report[], timer: Timer): Promise<void> {
	const { webhookId } = timer.environment;
	for (const failure of reports) {
		const { state } = await timer.execute({ failure });
		if (state === 'notStarted') keepForLater(webhookId, failure);
	}
}

/** Never throws, and never stops the trigger from listening. */
export async function startTimedCheck(context: ITriggerFunctions): Promise<ITriggerResponse> {
	const read = readEnvironment(context);
	// n8n would store the timer's static data whole, and so put the workflow's own back in time.
	const environment = { ...read, staticData: { ...read.staticData } };
	const { webhookId, logger } = environment;
	// The hooks report settings that are not valid.
	const parsed = await attempt(
		async () => await Promise.resolve(parseSettings(environment.parameters)),
	);
	if (!parsed.ok || context.getMode() === 'manual') return {};
	const settings = parsed.value;

	let [isStopped, isChecking] = [false, false];
	const timer: Timer = {
		environment,
		settings,
		isStopped: () => isStopped,
		execute: async (errand) => await execute(context, errand),
	};
	const [checker, alerts] = [new Checker(timer), new Alerts()];
	const isRestart = ['init', 'leadershipChange'].includes(context.getActivationMode());
	const timerStartedAt = Date.now();
	const isDue = schedule(settings.checkEveryMinutes, isRestart);

	async function checkAndReport(minute: number): Promise<void> {
		const failures = await checker.check(minute);
		if (isStopped || load(environment, 'publication')?.leftAt) return;
		const ofDeliveries = takeReport(webhookId, settings) ?? [];
		await raise(alerts.due(failures, Date.now()).map(reportOf).concat(ofDeliveries), timer);
	}

	/** Until the hook has ended, the stored address can be a former one. */
	function awaitsHook(): boolean {
		const resuming = resumings.get(environment.triggerId);
		return resuming ? resuming === 'running' : isRestart && Date.now() - timerStartedAt < MINUTE;
	}

	async function tick(): Promise<void> {
		const startedAt = new Date();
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
