import type { IExecuteFunctions, INodeExecutionData } from 'n8n-workflow';

import { keyScopeOf } from '../../catchUp/checkpoint';
import { repeatKeys } from '../../catchUp/identity';
import { collect, inOrder } from '../../common/inOrder';
import type { Row } from '../../common/json';
import { lookUpDetails } from '../../events/details';
import { toItem } from '../../events/item';
import { readEventFields } from '../../events/parse';
import { failExecution } from '../../host/failedExecution';
import { readEnvironment, type Environment, type Process } from '../environment';
import { readErrand, type Report } from '../state/errand';
import { REMEMBERED_KEYS, type KeyStore } from '../state/repeatFilter';
import { load, save } from '../state/savedState';
import { detailSources } from './detailSources';

const LOOK_UPS_AT_A_TIME = 8;

interface Arrival {
	item: Row;
	auditRecord?: Row;
}

/** Takes each arrival's keys, and tells which are new. */
type Admit = (keys: string[][]) => Promise<boolean[]>;

function repeatFilterOf(
	context: IExecuteFunctions,
	{ triggerId, logger, memory }: Environment,
): Admit {
	const options = { mode: 'entries', maxEntries: REMEMBERED_KEYS } as const;
	const store: KeyStore = async (keys) =>
		(await context.helpers.checkProcessedAndRecord(keys, 'node', options)).processed.map(String);
	return async (keys) => {
		const { isNew, problem } = await memory.repeatFilter(triggerId).admit(keys, store);
		if (problem)
			logger.warn(`Partner Center trigger could not check for repeats. ${problem.message}`);
		return isNew;
	};
}

async function withoutRepeats(
	arrivals: Arrival[],
	environment: Environment,
	admit: Admit,
): Promise<Arrival[]> {
	const catchUp = environment.parameters.options.catchUp === true;
	const keyScope = keyScopeOf(load(environment, 'checkpoint'));
	const isNew = await admit(arrivals.map(({ item }) => repeatKeys(item, { catchUp, keyScope })));
	return arrivals.filter((_, index) => isNew[index]);
}

async function isFirstOfItsKind(report: Report, admit: Admit): Promise<boolean> {
	const { onceKey } = report;
	// Retry On Fail runs this again, and must not take the report for a repeat of itself.
	delete report.onceKey;
	return !onceKey || (await admit([[onceKey]]))[0];
}

async function withDetails(
	arrivals: Arrival[],
	environment: Environment,
	{ isRecovered }: { isRecovered: boolean },
): Promise<Row[]> {
	const sources = detailSources(environment, { isRecovered });
	return await collect(
		inOrder(arrivals, LOOK_UPS_AT_A_TIME, async ({ item, auditRecord }) =>
			item.eventId && !item.isSample
				? toItem(
						item,
						await lookUpDetails({ ...readEventFields(item), ...item }, sources, auditRecord),
					)
				: item,
		),
	);
}

/** The first step of every execution: for a delivered event, a recovered one and a report alike. */
export async function startExecution(
	context: IExecuteFunctions,
	ownProcess: Process,
): Promise<INodeExecutionData[]> {
	const input = context.getInputData();
	const errand = readErrand(input[0]?.json);
	const environment = readEnvironment(context, ownProcess);
	const admit = repeatFilterOf(context, environment);
	// A manual run and a retry are meant to run again.
	const isFirstRun = ['webhook', 'trigger'].includes(context.getMode());
	if (errand?.failure) {
		const isDue = !isFirstRun || (await isFirstOfItsKind(errand.failure, admit));
		return isDue ? failExecution(context, errand.failure) : [];
	}

	let arrivals: Arrival[] = errand
		? (errand.events ?? [])
		: input.map(({ json }) => ({ item: json as Row }));
	if (isFirstRun) {
		arrivals = await withoutRepeats(arrivals, environment, admit);
		save(environment, errand);
	}
	const items = environment.parameters.options.includeDetails
		? await withDetails(arrivals, environment, { isRecovered: errand !== undefined })
		: arrivals.map(({ item }) => item);
	return items.map((json) => ({ json, pairedItem: { item: 0 } }));
}
