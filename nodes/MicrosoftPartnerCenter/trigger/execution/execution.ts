import type { IExecuteFunctions, INodeExecutionData } from 'n8n-workflow';

import { lookUpDetails } from '../../domain/events/details';
import { toItem } from '../../domain/events/item';
import { readEventFields } from '../../domain/events/parse';
import { collect, inOrder } from '../../plumbing/common/inOrder';
import type { Row } from '../../plumbing/common/json';
import { attempt } from '../../plumbing/common/problem';
import { failExecution } from '../../plumbing/n8n/failedExecution';
import { keyScopeOf } from '../catchUp/checkpoint';
import { recoveryKeys, repeatIdentity } from '../catchUp/identity';
import { readEnvironment, type Environment, type Process } from '../environment';
import { catchesUp, isOn } from '../settings';
import { readErrand } from '../state/errand';
import type { KeyStore } from '../state/knownKeys';
import { load, save } from '../state/savedState';
import { detailSources } from './detailSources';
import { dueReport } from './dueReport';

const LOOK_UPS_AT_A_TIME = 8;
/** n8n reads and writes all of them for each event, so more would slow every delivery. */
const STORED_KEYS = { plain: 5000, withCatchUp: 10_000 };

interface Arrival {
	item: Row;
	auditRecord?: Row;
}

/** If the store fails, every key is new: a repeat is better than a loss. */
function keyStoreOf(context: IExecuteFunctions, { parameters, logger }: Environment): KeyStore {
	const maxEntries = catchesUp(parameters) ? STORED_KEYS.withCatchUp : STORED_KEYS.plain;
	return async (keys) => {
		const stored = await attempt(
			async () =>
				await context.helpers.checkProcessedAndRecord(keys, 'node', {
					mode: 'entries',
					maxEntries,
				}),
		);
		if (stored.ok) return stored.value.processed.map(String);
		logger.warn(`Partner Center trigger could not check for repeats. ${stored.problem.message}`);
		return [];
	};
}

async function withoutRepeats(
	arrivals: Arrival[],
	environment: Environment,
	store: KeyStore,
): Promise<Arrival[]> {
	const filter = environment.memory.repeatFilter(environment.triggerId);
	const catchUp = catchesUp(environment.parameters);
	const keyScope = keyScopeOf(load(environment, 'checkpoint'));
	const fresh: Arrival[] = [];
	for (const arrival of arrivals) {
		const { item } = arrival;
		const recovered = item.source === 'catchUp' ? recoveryKeys(item) : [];
		if (await filter.isNew(repeatIdentity(item, { catchUp, keyScope }), store, recovered))
			fresh.push(arrival);
	}
	return fresh;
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
	const store = keyStoreOf(context, environment);
	// A manual run and a retry are meant to run again.
	const isFirstRun = ['webhook', 'trigger'].includes(context.getMode());
	if (errand?.failure ?? errand?.turnedAway) {
		const report = await dueReport(errand, environment, isFirstRun ? store : undefined);
		return report ? failExecution(context, report) : [];
	}

	let arrivals: Arrival[] = errand
		? (errand.events ?? [])
		: input.map(({ json }) => ({ item: json as Row }));
	if (isFirstRun) {
		arrivals = await withoutRepeats(arrivals, environment, store);
		save(environment, errand);
	}
	const items = isOn(environment.parameters.options.includeDetails, false)
		? await withDetails(arrivals, environment, { isRecovered: errand !== undefined })
		: arrivals.map(({ item }) => item);
	return items.map((json) => ({ json, pairedItem: { item: 0 } }));
}
