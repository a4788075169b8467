import type { IExecuteFunctions } from 'n8n-workflow';

const shown = new WeakMap<IExecuteFunctions, Set<string>>();

/** Shows a message above the node's output, once however many items give it. */
export function showNotice(context: IExecuteFunctions, message: string): void {
	const messages = shown.get(context) ?? new Set();
	if (messages.has(message)) return;
	shown.set(context, messages.add(message));
	// As an AI tool, a node has no such helper on older hosts.
	context.addExecutionHints?.({ message, type: 'warning', location: 'outputPane' });
}
