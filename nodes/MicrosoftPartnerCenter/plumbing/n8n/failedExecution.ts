import { NodeOperationError, type IExecuteFunctions } from 'n8n-workflow';

/**
 * Fails the execution, whatever the node's On Error says. Set to continue, n8n would hand the
 * node's input to the next one. It reads that setting from the execution's data after the throw.
 */
export function failExecution(
	context: IExecuteFunctions,
	{ message, description }: { message: string; description: string },
): never {
	const execution = context.getExecuteData();
	execution.node = { ...execution.node, onError: 'stopWorkflow', continueOnFail: false };
	throw new NodeOperationError(context.getNode(), message, { description });
}
