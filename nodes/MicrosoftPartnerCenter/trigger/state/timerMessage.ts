import type { INodeExecutionData } from 'n8n-workflow';

import type { Checkpoint } from '../../catchUp/checkpoint';
import type { RecoveredEvent } from '../../catchUp/recover';

/** No delivery can have this key: a payload's own keys stand under `raw`. */
const MARK = 'fromTimedCheck';

/** What the timer hands to `execute()`, which alone has the repeat filter and can store state. */
export interface TimerMessage {
	events?: RecoveredEvent[];
	checkpoint?: Checkpoint;
	/** For a host on which a timer cannot record a failed execution itself. */
	failure?: { message: string; description: string };
}

export function toTimerItem(message: TimerMessage): INodeExecutionData {
	return { json: { [MARK]: message } };
}

export function readTimerItem(item?: INodeExecutionData): TimerMessage | undefined {
	return item?.json[MARK] as TimerMessage | undefined;
}
