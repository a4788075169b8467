import type { Checkpoint } from '../../catchUp/checkpoint';
import { BoundedMap } from '../../common/boundedMap';
import { asText, parseJson } from '../../common/json';
import type { OwnTrigger } from '../../registration/plan';
import type { Environment } from '../environment';

// n8n stores static data whole, so a write from the timer would put the workflow's own data back
// to what it was when the timer began. Only hooks and executions write. The timer uses `latest`.

const REMEMBERED_TRIGGERS = 10_000;

/** What the hooks know and the timer needs. */
export interface Publication {
	at: number;
	self: OwnTrigger;
	/** For a trigger that wants every event, the service's list when it joined. */
	eventNames: string[];
	leftAt?: number;
}

interface SavedState {
	publication: Publication;
	checkpoint: Checkpoint;
}

type Owner = Pick<Environment, 'triggerId' | 'staticData'>;

/** It also outlives a renaming of the node, which static data does not. */
const latest = new BoundedMap<string, Partial<SavedState>>(REMEMBERED_TRIGGERS);

function stored<Part extends keyof SavedState>(
	{ triggerId, staticData }: Owner,
	part: Part,
): SavedState[Part] | undefined {
	// A copy of a workflow can bring its original's static data along.
	if (staticData.triggerId !== triggerId) return undefined;
	return parseJson(asText(staticData[part]) ?? '') as SavedState[Part] | undefined;
}

export function load<Part extends keyof SavedState>(
	owner: Owner,
	part: Part,
): SavedState[Part] | undefined {
	const inProcess: SavedState[Part] | undefined = latest.get(owner.triggerId)?.[part];
	const inStore = stored(owner, part);
	return inProcess && inProcess.at >= (inStore?.at ?? 0) ? inProcess : inStore;
}

export function remember({ triggerId }: Owner, state: Partial<SavedState>): void {
	latest.set(triggerId, { ...latest.get(triggerId), ...state });
}

export function save(owner: Owner, state: SavedState): void {
	remember(owner, state);
	Object.assign(owner.staticData, {
		triggerId: owner.triggerId,
		publication: JSON.stringify(state.publication),
		checkpoint: JSON.stringify(state.checkpoint),
	});
}

/** Has an execution store how far the timer has come, unless that is stored already. */
export function saveCheckpoint(owner: Owner, fromTimer?: Checkpoint): void {
	const checkpoint = fromTimer ?? latest.get(owner.triggerId)?.checkpoint;
	const inStore = stored(owner, 'checkpoint');
	if (checkpoint && inStore && checkpoint.at > inStore.at)
		owner.staticData.checkpoint = JSON.stringify(checkpoint);
}
