import type { IExecuteFunctions } from 'n8n-workflow';

export function showNotice(context: IExecuteFunctions, message: string): void {
	// As an AI tool, a node has no such helper on older hosts.
	context.addExecutionHints?.({ message, type: 'warning', location: 'outputPane' });
}
