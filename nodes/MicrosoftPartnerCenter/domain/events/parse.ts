import { createHash } from 'node:crypto';

import { asText, isRow, parseJson, type Row } from '../../plumbing/common/json';
import { parseTimestamp } from '../../plumbing/input/dates';
import { findEvent } from './catalogue';
import { readEventIds, type EventIds } from './eventIds';

export type EventFields = EventIds & {
	eventName: string | null;
	resourceName: string | null;
	resourceUri: string | null;
	auditUri: string | null;
	changedAt: string | null;
};

export type PartnerEvent = EventFields & { eventId: string; raw: Row };

/** Reads a payload in either key casing, and so an item of the trigger too. */
export function readEventFields(payload: Row): EventFields {
	const fields = new Map(Object.entries(payload).map(([key, value]) => [key.toLowerCase(), value]));
	const text = (key: string): string | null => asText(fields.get(key)) ?? null;
	const known = findEvent(text('eventname'));
	const uris = { resourceUri: text('resourceuri'), auditUri: text('audituri') ?? text('auditurl') };
	return {
		eventName: known?.name ?? text('eventname'),
		resourceName: text('resourcename'),
		...uris,
		changedAt: parseTimestamp(text('resourcechangeutcdate'))?.toISO() ?? null,
		...readEventIds(uris, known?.subject),
	};
}

/** Gives an event for any JSON object, however little of it is known, and undefined otherwise. */
export function parseEvent(signedBytes: Uint8Array): PartnerEvent | undefined {
	const raw = parseJson(signedBytes);
	if (!isRow(raw)) return undefined;
	const eventId = createHash('sha256').update(signedBytes).digest('hex');
	return { eventId, ...readEventFields(raw), raw };
}
