import type { IExecuteFunctions, INodeExecutionData } from 'n8n-workflow';

/** What an earlier node gave in its last run, and nothing if it has not run. */
export function itemsOfParent(context: IExecuteFunctions, node: string): INodeExecutionData[] {
	const select = context.getWorkflowDataProxy(0).$ as (name: string) => {
		isExecuted: boolean;
		all(): INodeExecutionData[];
	};
	return select(node).isExecuted ? select(node).all() : [];
}
