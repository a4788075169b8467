import type { IExecuteFunctions, INodeExecutionData } from 'n8n-workflow';

import { BACKGROUND_RETRIES } from '../plumbing/api/retries';
import { sharedReadings } from '../plumbing/api/sharedReadings';
import { collect, inOrder, LOOK_AHEAD } from '../plumbing/common/inOrder';
import { attempt, Problem, quote, unwrap } from '../plumbing/common/problem';
import { connect } from '../plumbing/n8n/connect';
import { toNodeError } from '../plumbing/n8n/nodeErrors';
import { showNotice } from '../plumbing/n8n/notices';
import { parameterReader, type ParameterReader } from '../plumbing/n8n/parameters';
import { systemClock } from '../plumbing/n8n/systemClock';
import { Ledger, type Run } from '../plumbing/writes/ledger';
import { Writer } from '../plumbing/writes/writer';
import { Call, FileOutput, type Connection } from './call';
import type { Operation } from './operation';
import { RESOURCES } from './resources';
import { selectFields } from './selectFields';

/** What outlasts a run. A test hands in its own, with a simulated clock and service. */
export interface RunEnvironment {
	connect: typeof connect;
	ledger: Ledger;
}

const THIS_PROCESS: RunEnvironment = { connect, ledger: new Ledger(systemClock) };

interface Job {
	/** "resource.operation". */
	name: string;
	operation: Operation;
	connection?: Connection;
	readParameter: ParameterReader;
	ofRun: Map<string, unknown>;
}

interface ItemResult {
	items: INodeExecutionData[];
	reachedLimit?: boolean;
	afterDelivery?: Call['afterDelivery'];
}

function runOf(context: IExecuteFunctions): Run {
	const { id, name, type } = context.getNode();
	return {
		executionId: context.getExecutionId() || undefined,
		node: JSON.stringify([context.getWorkflow().id, id, name]),
		index: type.endsWith('Tool') ? undefined : Number(context.getWorkflowDataProxy(0).$runIndex),
	};
}

function chosenOperation(context: IExecuteFunctions): {
	resourceName: string;
	operationName: string;
	operation?: Operation;
} {
	const resourceName = context.getNodeParameter('resource', 0);
	const operationName = context.getNodeParameter('operation', 0, '');
	return {
		resourceName,
		operationName,
		operation: RESOURCES[resourceName]?.operations?.[operationName],
	};
}

async function prepare(
	context: IExecuteFunctions,
	{ connect }: RunEnvironment,
	signal: AbortSignal,
): Promise<Job> {
	const { resourceName, operationName, operation } = chosenOperation(context);
	const resource = RESOURCES[resourceName];
	if (!resource || !operation) {
		throw new Problem(
			`The resource ${quote(resourceName)} has no operation ${quote(operationName)}`,
			'Choose one from the list. For any other route, use the HTTP Request node with this credential.',
		);
	}
	const client = operation.callsNobody?.(context.getNode().parameters)
		? undefined
		: (await connect(context, resource.service, BACKGROUND_RETRIES)).until(signal);
	const name = `${resourceName}.${operationName}`;
	return {
		name,
		operation,
		connection: client && { client, shared: sharedReadings(client) },
		readParameter: parameterReader(context),
		ofRun: new Map(),
	};
}

async function runItem(
	context: IExecuteFunctions,
	{ name, operation, connection, readParameter, ofRun }: Job,
	item: number,
	writer: Writer,
): Promise<ItemResult> {
	const done = new AbortController();
	try {
		const own = connection && { ...connection, client: connection.client.until(done.signal) };
		const call = new Call(context, item, writer, own, readParameter, ofRun);
		const simplify = call.flag('simplify', 'Simplify') ? operation.simplify : undefined;
		const { limit } = call;
		const outputs = await collect(operation.run(call), limit);
		const rows = outputs.map((output) => (output instanceof FileOutput ? output.json : output));
		const selected = selectFields(call, name, () =>
			rows.map((row) => ({ ...row, ...simplify?.(row) })),
		);
		const items = outputs.map((output, index) => ({
			json: selected?.[index] ?? simplify?.(rows[index]) ?? rows[index],
			...(output instanceof FileOutput && { binary: output.binary }),
			pairedItem: { item },
		}));
		return { items, reachedLimit: items.length === limit, afterDelivery: call.afterDelivery };
	} finally {
		// Calls that were started ahead of need end with the item.
		done.abort();
	}
}

/** n8n sends an item to the error output only if it has no keys but these. */
function errorItem(problem: Problem, item: number): INodeExecutionData {
	const { status = null, code = null, correlationId = null, outcome } = problem.facts;
	const details = {
		cause: problem.message,
		cure: problem.cure,
		httpCode: status,
		code,
		correlationId,
		itemIndex: item,
		mayHaveChanged: outcome === 'notKnown' || outcome === 'made',
	};
	return { json: { error: problem.summary, details }, pairedItem: { item } };
}

/** The one item loop: it owns order, pairing, the limit, continue on fail and cancelling. */
export async function runItems(
	context: IExecuteFunctions,
	environment = THIS_PROCESS,
): Promise<INodeExecutionData[]> {
	const done = new AbortController();
	const cancelled = context.getExecutionCancelSignal();
	const signal = AbortSignal.any(cancelled ? [cancelled, done.signal] : [done.signal]);
	const job = await attempt(async () => await prepare(context, environment, signal));
	const { effect = 'reads', oneAtATime } = chosenOperation(context).operation ?? {};
	const width = job.ok && effect === 'reads' && !oneAtATime ? LOOK_AHEAD : 1;
	const run = runOf(context);
	environment.ledger.begin(run);
	const results = inOrder(context.getInputData().keys(), width, async (item) => {
		const writer = new Writer(environment.ledger, run, item);
		const result = await attempt(async () => await runItem(context, unwrap(job), item, writer));
		return { item, writer, result };
	});

	const outputs: ItemResult[] = [];
	let hasFailed = false;
	try {
		for await (const { item, writer, result } of results) {
			if (result.ok) {
				outputs.push(result.value);
				continue;
			}
			hasFailed = true;
			const stopsRun = !context.continueOnFail() || signal.aborted;
			const problem = writer.explain(result.problem, { effect, stopsRun });
			if (stopsRun) throw toNodeError(context.getNode(), problem, { itemIndex: item });
			outputs.push({ items: [errorItem(problem, item)] });
		}
	} finally {
		done.abort();
		environment.ledger.end(run, { hasFailed });
	}
	// A total of the first fifty rows looks just like a total of them all.
	if (outputs.some(({ reachedLimit }) => reachedLimit)) {
		showNotice(
			context,
			"The limit was reached, so there may be more. Turn on 'Return All' to get everything.",
		);
	}
	const items = outputs.flatMap((output) => output.items);
	// Retry On Fail also drops a try whose first item is an error.
	if (!(context.getNode().retryOnFail && items[0]?.json.error))
		for (const remember of outputs.flatMap(({ afterDelivery = [] }) => afterDelivery)) remember();
	return items;
}
