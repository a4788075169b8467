import type { INodeProperties } from 'n8n-workflow';

import type { Call } from './call';

export const PREVIEW_NOTE =
	"Preview only: nothing was changed. A published workflow applies it, and so does the editor with 'Preview in Editor' off.";

export const previewField: INodeProperties = {
	displayName: 'Preview in Editor',
	name: 'previewInEditor',
	type: 'boolean',
	noDataExpression: true,
	default: true,
	description:
		'Whether a run from the editor only shows what would happen. A published workflow, and a sub-workflow, always make the change.',
};

/** Also tells the editor, where a preview could be taken for the real thing. */
export function isPreview(call: Call): boolean {
	const isInEditor = ['manual', 'evaluation'].includes(call.context.getMode());
	if (!isInEditor || call.value('previewInEditor', true) === false) return false;
	call.notice(PREVIEW_NOTE);
	return true;
}
