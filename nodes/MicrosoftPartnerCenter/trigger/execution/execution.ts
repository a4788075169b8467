import { NodeOperationError, type IExecuteFunctions, type INodeExecutionData } from 'n8n-workflow';

import { repeatKeys } from '../../catchUp/identity';
import { collect, inOrder } from '../../common/inOrder';
import type { Row } from '../../common/json';
import { lookUpDetails } from '../../events/details';
import { toItem } from '../../events/item';
import { readEventFields } from '../../events/parse';
import { detailSources } from './detailSources';
import { readEnvironment, type Environment } from '../environment';
import { repeatFilterFor } from '../state/processState';
import { REMEMBERED_KEYS, type KeyStore } from '../state/repeatFilter';
import { saveCheckpoint } from '../state/savedState';
import { readTimerItem } from '../state/timerMessage';

const LOOK_UPS_AT_A_TIME = 8;

interface Arrival {
	item: Row;
	auditRecord?: Row;
}

function keyStoreOf({ helpers }: IExecuteFunctions): KeyStore {
	const options = { mode: 'entries', maxEntries: REMEMBERED_KEYS } as const;
	return async (keys) =>
		(await helpers.checkProcessedAndRecord(keys, 'node', options)).processed.map(String);
}

async function withoutRepeats(
	arrivals: Arrival[],
	{ triggerId, parameters, logger }: Environment,
	store: KeyStore,
): Promise<Arrival[]> {
	const catchUp = parameters.options.catchUp === true;
	const keys = arrivals.map(({ item }) => repeatKeys(item, { catchUp }));
	const { isNew, problem } = await repeatFilterFor(triggerId).admit(keys, store);
	if (problem)
		logger.warn(`Partner Center trigger could not check for repeats. ${problem.message}`);
	return arrivals.filter((_, index) => isNew[index]);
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

/** The first step of every execution, for delivered and recovered events alike. */
export async function startExecution(context: IExecuteFunctions): Promise<INodeExecutionData[]> {
	const input = context.getInputData();
	const fromTimer = readTimerItem(input[0]);
	if (fromTimer?.failure) {
		const { message, description } = fromTimer.failure;
		if (!context.continueOnFail())
			throw new NodeOperationError(context.getNode(), message, { description });
		// n8n would hand the marked item to the next node, as if it were an event.
		context.logger.error(`Partner Center trigger: ${message}`);
		return [];
	}

	const environment = readEnvironment(context);
	const { catchUp, includeDetails } = environment.parameters.options;
	let arrivals: Arrival[] = fromTimer?.events ?? input.map(({ json }) => ({ item: json as Row }));
	// A manual run and a retry are meant to run again.
	if (['webhook', 'trigger'].includes(context.getMode())) {
		arrivals = await withoutRepeats(arrivals, environment, keyStoreOf(context));
		if (catchUp) saveCheckpoint(environment, fromTimer?.checkpoint);
	}
	const items = includeDetails
		? await withDetails(arrivals, environment, { isRecovered: fromTimer !== undefined })
		: arrivals.map(({ item }) => item);
	return items.map((json) => ({ json, pairedItem: { item: 0 } }));
}
