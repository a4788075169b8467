import type { IExecuteFunctions, IRunExecutionData } from 'n8n-workflow';

export type Origin = 'editor' | 'production' | 'unknown';

/** n8n's typed helpers name a sub-workflow's caller nowhere. Where these are missing, it is not known. */
interface Callers {
	runExecutionData?: IRunExecutionData;
	additionalData?: { rootExecutionMode?: string };
}

const IN_EDITOR = ['manual', 'evaluation'];

/** Where an execution began. A retry and a sub-workflow have modes of their own, whatever began them. */
export function originOf(context: IExecuteFunctions): Origin {
	const mode = context.getMode();
	const { runExecutionData, additionalData } = context as Callers;
	const source = context.getExecutionContext?.()?.source;
	const modes = [
		mode,
		source,
		runExecutionData?.parentExecution?.executionContext?.source,
		additionalData?.rootExecutionMode,
	];
	if (modes.some((one) => IN_EDITOR.includes(one ?? ''))) return 'editor';
	return mode === 'retry' && (source ?? mode) === 'retry' ? 'unknown' : 'production';
}
