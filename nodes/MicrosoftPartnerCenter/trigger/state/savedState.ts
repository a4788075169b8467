import type { IDataObject } from 'n8n-workflow';

import { asText, parseJson } from '../../plumbing/common/json';
import type { Checkpoint } from '../catchUp/checkpoint';
import type { OwnTrigger } from '../registration/plan';

/** What the hooks know and the timer needs. */
export interface Publication {
	at: number;
	self: OwnTrigger;
	/** For a trigger that wants every event, the service's list when it joined. */
	eventNames: string[];
	leftAt?: number;
	/** When an edit was last refused. The trigger then waits for its owner, and keeps its start. */
	refusedAt?: number;
	/** When the registration was last known to lead to the trigger. Absent until it has tried to join. */
	heardAt?: number;
	/** An outage kept a hook from joining, so the next check should not wait. */
	mustJoin?: boolean;
	/** The public address, once it has answered this trigger's probe. */
	answeringRoot?: string;
	/** The registrations of tenants that the trigger has left. They can still name its URL. */
	formerMarks?: string[];
}

export interface SavedState {
	publication: Publication;
	checkpoint: Checkpoint;
}

interface Owner {
	triggerId: string;
	staticData: IDataObject;
	memory: { newestStates: Map<string, SavedState> };
}

function newer<Part extends { at: number }>(one?: Part, other?: Part): Part | undefined {
	return one && one.at >= (other?.at ?? 0) ? one : other;
}

export function load<Part extends keyof SavedState>(
	{ triggerId, staticData, memory }: Owner,
	part: Part,
): SavedState[Part] | undefined {
	// A copy of a workflow can bring its original's static data along.
	const text = staticData.triggerId === triggerId ? asText(staticData[part]) : undefined;
	const stored = parseJson(text ?? '') as SavedState[Part] | undefined;
	return newer<SavedState[Part]>(memory.newestStates.get(triggerId)?.[part], stored);
}

/**
 * The one way to store state: the newest of each part goes into this process and the static data.
 * n8n writes that out after a hook or an execution, so an execution also stores the timer's progress.
 */
export function save(owner: Owner, state: Partial<SavedState> = {}): void {
	const publication = newer(state.publication, load(owner, 'publication'));
	const checkpoint = newer(state.checkpoint, load(owner, 'checkpoint'));
	if (!publication || !checkpoint) return;
	const { triggerId, staticData, memory } = owner;
	memory.newestStates.set(triggerId, { publication, checkpoint });
	const texts = {
		triggerId,
		publication: JSON.stringify(publication),
		checkpoint: JSON.stringify(checkpoint),
	};
	// Any write makes n8n store the workflow's static data whole.
	for (const [key, text] of Object.entries(texts))
		if (staticData[key] !== text) staticData[key] = text;
}
