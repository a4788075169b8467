import type { INodeProperties } from 'n8n-workflow';

import { originOf } from '../plumbing/n8n/executionOrigin';
import type { Call } from './call';

const NOTES = {
	editor:
		"Preview only: nothing was changed. A published workflow applies it, and so does the editor with 'Preview in Editor' off.",
	unknown:
		'Preview only: nothing was changed. This n8n does not say whether the retried execution was a test. Start the workflow anew.',
	production: undefined,
};

const ASKED_FOR_PREVIEW = 'Preview only: nothing was changed.';

export const previewField: INodeProperties = {
	displayName: 'Preview in Editor',
	name: 'previewInEditor',
	type: 'boolean',
	noDataExpression: true,
	default: true,
	description:
		"Whether a test in the editor only shows what would happen, also when it is retried or calls this as a sub-workflow. n8n cannot always tell in a sub-workflow's own sub-workflow, which then makes the change.",
};

export const previewOnlyOption: INodeProperties = {
	displayName: 'Preview Only',
	name: 'previewOnly',
	type: 'boolean',
	default: false,
	description:
		'Whether to only show what would happen, in a published workflow too, e.g. for an approver',
};

/** Says why this run is only a preview, if it is. The editor is told too, or it could pass for real. */
export function previewNote(call: Call): string | undefined {
	const note = NOTES[originOf(call.context)];
	if (!note) return undefined;
	call.requireFixed('previewInEditor', 'Preview in Editor');
	if (!call.flag('previewInEditor', 'Preview in Editor', true)) return undefined;
	call.notice(note);
	return note;
}

/** For an operation with the option 'Preview Only'. */
export function askedOrEditorPreview(call: Call): string | undefined {
	return call.isOn('options.previewOnly', 'Preview Only') ? ASKED_FOR_PREVIEW : previewNote(call);
}
