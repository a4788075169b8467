import { createHash } from 'node:crypto';

import { MINUTE } from '../../plumbing/common/time';

/** n8n reports an edit as an unpublish, so a leaver is waited for this long. */
export const GRACE = MINUTE;

export const HASH_LENGTH = 4;

export interface ListedTrigger {
	webhookId: string;
	isTest: boolean;
	/** It reached this n8n over HTTP when it joined, so it can pass events on. */
	canRelay: boolean;
	/** Hashes of event names. */
	events: string[] | 'all';
	leftAt?: number;
}

/** The system that held the registration first, and gets it back. */
export interface SharedHolder {
	url: string;
	/** Hashes of its event names, in its own order. */
	events: string[];
}

export interface Roster {
	/** Tells this n8n from another where its test and production URLs differ. */
	instance: string;
	/** Tells this tenant's registration from another's that has the same URL. Its first writer sets it. */
	tenantMark?: string;
	triggers: ListedTrigger[];
	shared?: SharedHolder;
}

/** Stands for the mark of a roster that an earlier release wrote. */
export const UNMARKED = 'none';

export function shortHash(text: string, length = HASH_LENGTH): string {
	return createHash('sha256').update(text.toLowerCase()).digest('base64url').slice(0, length);
}

export function wants(
	{ events }: Pick<ListedTrigger, 'events'>,
	eventName: string | null,
): boolean {
	return events === 'all' || (eventName !== null && events.includes(shortHash(eventName)));
}

export type TriggerKey = Pick<ListedTrigger, 'webhookId' | 'isTest'>;

/** A published trigger and its editor test share a webhook id, and are two triggers. */
export function isSame(one: TriggerKey, other: TriggerKey): boolean {
	return one.webhookId === other.webhookId && one.isTest === other.isTest;
}

export function isLive(trigger: ListedTrigger): boolean {
	return trigger.leftAt === undefined;
}

export function isPublished(trigger: ListedTrigger): boolean {
	return isLive(trigger) && !trigger.isTest;
}

export function isLiveOrAwaited(trigger: ListedTrigger, now: number): boolean {
	return trigger.leftAt === undefined || now - trigger.leftAt < GRACE;
}
