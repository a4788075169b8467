import { failure, success, type Result } from '../../plumbing/common/problem';
import { SECOND } from '../../plumbing/common/time';
import { parseUrl } from '../../plumbing/common/urls';
import { asGuid } from '../../plumbing/input/ids';
import { WEBHOOK_ID } from './address';
import { HASH_LENGTH, isPublished, type ListedTrigger, type Roster } from './roster';

// Registered URLs outlive releases. The format is described in docs/internals.md: a change to it
// needs a new version, and this one must stay readable.
const VERSION = '1';

export const MAX_URL_LENGTH = 1999;
const MAX_LISTED = 60;
const LISTED_TRIGGER = /^([pt])(r?)(a?)~([un])([\w-]+)~([\w-]*)(?:~([0-9a-z]{1,9}))?$/;

/** Each event's hash is written once, and triggers point to them with a bit each. */
function encodeEvents(events: string[], dictionary: string[]): string {
	const bits = Buffer.alloc(Math.ceil(dictionary.length / 8));
	dictionary.forEach((hash, index) => {
		if (events.includes(hash)) bits[index >> 3] |= 1 << (index & 7);
	});
	return bits.toString('base64url');
}

function decodeEvents(text: string, dictionary: string[]): string[] {
	const bits = Buffer.from(text, 'base64url');
	return dictionary.filter((_, index) => bits[index >> 3] & (1 << (index & 7)));
}

function encodeTrigger(trigger: ListedTrigger, dictionary: string[]): string {
	const { webhookId, events, leftAt } = trigger;
	const packedId = Buffer.from(webhookId.replaceAll('-', ''), 'hex').toString('base64url');
	return [
		(trigger.isTest ? 't' : 'p') + (trigger.canRelay ? 'r' : '') + (events === 'all' ? 'a' : ''),
		asGuid(webhookId) === webhookId ? `u${packedId}` : `n${webhookId}`,
		events === 'all' ? '' : encodeEvents(events, dictionary),
		...(leftAt === undefined ? [] : [Math.ceil(leftAt / SECOND).toString(36)]),
	].join('~');
}

function decodeTrigger(text: string, dictionary: string[]): ListedTrigger | undefined {
	const match = LISTED_TRIGGER.exec(text);
	if (!match) return undefined;
	const [, kind, relays, all, idForm, id, events, leftAt] = match;
	const webhookId = idForm === 'u' ? asGuid(Buffer.from(id, 'base64url').toString('hex')) : id;
	if (!webhookId || !WEBHOOK_ID.test(webhookId)) return undefined;
	return {
		webhookId,
		isTest: kind === 't',
		canRelay: relays !== '',
		events: all ? 'all' : decodeEvents(events, dictionary),
		...(leftAt && { leftAt: parseInt(leftAt, 36) * SECOND }),
	};
}

/** Uses only characters that no URL library escapes, so the text comes back as it went. */
export function encodeRoster({ instance, tenantMark, triggers, shared }: Roster): string {
	const hashes = triggers.flatMap(({ events }) => (events === 'all' ? [] : events));
	const dictionary = [...new Set(hashes)].sort();
	return [
		`roster=${VERSION}`,
		`i=${instance}`,
		...(tenantMark ? [`t=${tenantMark}`] : []),
		`e=${dictionary.join('')}`,
		`m=${triggers.map((trigger) => encodeTrigger(trigger, dictionary)).join('.')}`,
		...(shared
			? [`s=${Buffer.from(shared.url).toString('base64url')}`, `se=${shared.events.join('')}`]
			: []),
	].join('&');
}

function splitHashes(text: string | null): string[] {
	return text?.match(new RegExp(`[\\w-]{${HASH_LENGTH}}`, 'g')) ?? [];
}

function unreadable(why: string): Result<never> {
	return failure(
		`The roster in the registered URL ${why}`,
		"Update this package, or publish with 'If Registered Elsewhere' set to Replace.",
	);
}

/** Gives undefined for a URL without a roster. In a delivery, the sender may have edited it. */
export function decodeRoster(url: string): Result<Roster | undefined> {
	const query = parseUrl(url, 'https://host')?.searchParams;
	if (!query?.has('roster')) return success(undefined);
	if (query.get('roster') !== VERSION) return unreadable('has a newer format');

	const dictionary = splitHashes(query.get('e'));
	const entries = (query.get('m') ?? '').split('.').filter(Boolean);
	if (entries.length > MAX_LISTED || url.length > 2 * MAX_URL_LENGTH)
		return unreadable('is too long');
	const triggers = entries.flatMap((entry) => decodeTrigger(entry, dictionary) ?? []);
	const instance = query.get('i') ?? '';
	if (triggers.length < entries.length || !/^[\w-]+$/.test(instance))
		return unreadable('is damaged');

	const sharedUrl = Buffer.from(query.get('s') ?? '', 'base64url').toString();
	const shared = { url: sharedUrl, events: splitHashes(query.get('se')) };
	const tenantMark = /^[\w-]{1,16}$/.exec(query.get('t') ?? '')?.[0];
	return success({
		instance,
		...(tenantMark && { tenantMark }),
		triggers,
		...(sharedUrl && { shared }),
	});
}

/** The webhook ids of the published triggers, if the roster could be read. */
export function publishedIn(roster: Result<Roster | undefined>): string[] {
	const listed = roster.ok ? (roster.value?.triggers ?? []) : [];
	return listed.filter(isPublished).map(({ webhookId }) => webhookId);
}
