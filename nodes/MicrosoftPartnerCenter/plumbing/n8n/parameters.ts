import type { IExecuteFunctions } from 'n8n-workflow';

export type ParameterReader = (name: string, item: number, fallback: unknown) => unknown;

function hasExpression(stored: unknown): boolean {
	if (typeof stored === 'string') return stored.startsWith('=');
	return typeof stored === 'object' && Object.values(stored ?? {}).some(hasExpression);
}

/** n8n checks each read against every field of that name, so a fixed value is read once a run. */
export function parameterReader(context: IExecuteFunctions): ParameterReader {
	const { parameters } = context.getNode();
	const fixed = new Map<string, unknown>();
	return (name, item, fallback) => {
		if (hasExpression(parameters[name.split('.')[0]]))
			return context.getNodeParameter(name, item, fallback);
		const key = JSON.stringify([name, fallback]);
		if (!fixed.has(key)) fixed.set(key, context.getNodeParameter(name, item, fallback));
		return structuredClone(fixed.get(key));
	};
}
