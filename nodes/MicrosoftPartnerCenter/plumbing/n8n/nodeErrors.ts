import { NodeApiError, NodeOperationError, type INode } from 'n8n-workflow';

import { attempt, type Problem } from '../common/problem';

export function toNodeError(
	node: INode,
	problem: Problem,
	{ itemIndex, message = problem.message }: { itemIndex?: number; message?: string } = {},
): NodeApiError | NodeOperationError {
	const { status, code, correlationId } = problem.facts;
	const options = { itemIndex, description: problem.advice };
	if (status === undefined) return new NodeOperationError(node, message, options);
	return new NodeApiError(
		node,
		{ code: code ?? null, correlationId: correlationId ?? null },
		{ ...options, message, httpCode: String(status) },
	);
}

/** For publishing and pickers, where n8n shows only an error's message: the cure goes there too. */
export async function withOneLineErrors<T>(node: INode, work: () => Promise<T>): Promise<T> {
	const result = await attempt(work);
	// Of a NodeApiError, 1.123 would show the description alone.
	if (!result.ok) throw new NodeOperationError(node, result.problem.summary);
	return result.value;
}
