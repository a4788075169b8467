import { failure, success, type Problem, type Result } from '../../plumbing/common/problem';
import { withoutSecrets } from '../../plumbing/common/urls';
import { NOTHING_CHANGED } from '../../plumbing/writes/wording';
import { TEST_ENDPOINT, type Address, urlOf } from './address';
import {
	heldByTriggers,
	namesOfHashes,
	readHolder,
	type HeldByTriggers,
	type Registration,
} from './registration';
import {
	isLive,
	isLiveOrAwaited,
	isPublished,
	isSame,
	shortHash,
	type ListedTrigger,
	type Roster,
	type TriggerKey,
	wants,
} from './roster';
import { encodeRoster, MAX_URL_LENGTH } from './rosterFormat';

export const MAX_TRIGGERS = 25;

export type IfRegisteredElsewhere = 'stop' | 'share' | 'replace';

export interface OwnTrigger extends Address {
	isTest: boolean;
	instance: string;
	/** The addresses that this n8n has had while the trigger was published. */
	knownRoots?: string[];
	/** The registered address, once it is known to be a former one of this n8n. */
	formerRoot?: string;
}

export interface JoiningTrigger extends OwnTrigger {
	/** For a trigger that wants every event, the service's whole list. */
	eventNames: string[];
	wantsAll: boolean;
	tenantMark?: string;
	canRelay: boolean;
	/** Why it cannot. */
	relayProblem?: Problem;
	/** A test at an address that Partner Center cannot reach, which only a published lead can serve. */
	needsLead?: boolean;
	ifRegisteredElsewhere: IfRegisteredElsewhere;
}

export interface Situation {
	current: Registration | undefined;
	/** Triggers that n8n no longer has a route for. */
	gone: TriggerKey[];
	now: number;
}

export function ownRoster(
	current: Registration | undefined,
	self: OwnTrigger,
): HeldByTriggers | undefined {
	const held = heldByTriggers(current);
	if (!held) return undefined;
	const { lead, roster } = held;
	// A test can be served at another host than production.
	const isOwn =
		[self.root, self.formerRoot].includes(lead.root) ||
		(self.isTest && roster.instance === self.instance);
	return isOwn ? held : undefined;
}

export function isOnRoster({ triggers }: Roster, joining: JoiningTrigger): boolean {
	const trigger = triggers.find((one) => isLive(one) && isSame(one, joining));
	if (!trigger) return false;
	return joining.wantsAll
		? trigger.events === 'all'
		: joining.eventNames.every((name) => wants(trigger, name));
}

/** A route also vanishes during an edit, before its hook runs, so production gets the grace too. */
function withoutGone(triggers: ListedTrigger[], gone: TriggerKey[], now: number): ListedTrigger[] {
	return triggers.flatMap((trigger) => {
		if (!isLiveOrAwaited(trigger, now)) return [];
		if (!isLive(trigger) || !gone.some((one) => isSame(one, trigger))) return [trigger];
		return trigger.isTest ? [] : [{ ...trigger, leftAt: now }];
	});
}

/** The lead changes only for a better one, because deliveries under way still go to the old URL. */
function chooseLead(triggers: ListedTrigger[], current?: Address): ListedTrigger | undefined {
	const rank = (trigger: ListedTrigger): number =>
		(trigger.isTest ? 0 : 4) +
		(trigger.canRelay ? 2 : 0) +
		(trigger.webhookId === current?.webhookId ? 1 : 0);
	return triggers.filter(isLive).sort((one, other) => rank(other) - rank(one))[0];
}

function leadAddress(
	lead: ListedTrigger | undefined,
	self: OwnTrigger,
	current: Address = self,
): Address {
	if (!lead) return current;
	const { webhookId } = lead;
	if (lead.isTest === self.isTest) return { ...self, webhookId };
	// A test sees only test URLs, but then the registered URL is already a production one.
	return lead.isTest ? { ...self, endpoint: TEST_ENDPOINT, webhookId } : { ...current, webhookId };
}

function unionOf({ triggers, shared }: Roster, knownNames: string[]): string[] {
	const hashes = [...triggers, ...(shared ? [shared] : [])].flatMap(({ events }) =>
		events === 'all' ? knownNames.map((name) => shortHash(name)) : events,
	);
	return namesOfHashes([...new Set(hashes)], knownNames);
}

/** The roster that a trigger begins with when this n8n has none, or why it may not. */
export function startingRoster(
	current: Registration | undefined,
	joining: JoiningTrigger,
): Result<Roster> {
	const empty = { instance: joining.instance, triggers: [] };
	if (!current || current.url === urlOf(joining)) return success(empty);
	// A test lasts two minutes, so it borrows a registration and never takes it.
	if (joining.ifRegisteredElsewhere === 'replace' && !joining.isTest) return success(empty);
	const holder = readHolder(current);
	if (!holder.ok) return holder;
	// Each would wrap the other's roster at an edit, and lose its own triggers.
	if (holder.value) {
		return failure(
			`Partner Center allows one webhook URL, and another n8n at ${withoutSecrets(current.url)} holds it`,
			`${NOTHING_CHANGED} Two n8ns cannot share it. In one of them, turn off the trigger's option 'Manage Registration' and turn on 'Catch Up'. If the other n8n is retired, publish with 'If Registered Elsewhere' set to Replace.`,
		);
	}
	if (joining.ifRegisteredElsewhere === 'stop') {
		return failure(
			`Partner Center allows one webhook URL, and ${withoutSecrets(current.url)} holds it`,
			`${NOTHING_CHANGED} Set the trigger's option 'If Registered Elsewhere' to Share to keep that system receiving its events, or to Replace to take over.`,
		);
	}
	const shared = { url: current.url, events: current.events.map((name) => shortHash(name)) };
	return success({ ...empty, shared });
}

function checkRoom(others: ListedTrigger[], joining: JoiningTrigger): Result<void> {
	const published = others.filter(isPublished);
	if (!joining.isTest && published.length >= MAX_TRIGGERS) {
		return failure(
			`${MAX_TRIGGERS} published triggers already share this registration, which is the limit`,
			'Unpublish one, or let one trigger take several events and branch with a Switch node.',
		);
	}
	const canBeServed = joining.isTest
		? published.some((trigger) => trigger.canRelay)
		: joining.canRelay;
	if (published.length > 0 && !canBeServed) {
		const { relayProblem, isTest } = joining;
		const own = isTest ? undefined : relayProblem;
		return failure(
			`n8n cannot reach itself at its public URL, which it must do to serve more than one trigger${own ? `. ${own.message}` : ''}`,
			own?.cure ??
				`Publish ${isTest ? 'the other trigger' : 'this trigger'} again with the option 'Relay Base URL' (relayBaseUrl). n8n's log says what stood in its way.`,
		);
	}
	return success(undefined);
}

export function planJoin(
	{ current, gone, now }: Situation,
	joining: JoiningTrigger,
): Result<Registration> {
	const own = ownRoster(current, joining);
	if (joining.needsLead && !own?.roster.triggers.some(isPublished)) {
		return failure(
			`Partner Center cannot send events to this test at ${joining.root}, which is not a public address`,
			"n8n serves tests at the editor's address unless N8N_WEBHOOK_URL is set. Set that to n8n's public address, or publish any Partner Center trigger, which then passes events on to tests. Or set 'Test With' to Sample Event.",
		);
	}
	const start = own ? success(own.roster) : startingRoster(current, joining);
	if (!start.ok) return start;
	const present = withoutGone(start.value.triggers, gone, now);
	const others = present.filter((trigger) => !isSame(trigger, joining));
	const room = checkRoom(others, joining);
	if (!room.ok) return room;

	const { webhookId, isTest, canRelay, instance, eventNames } = joining;
	const events = joining.wantsAll ? 'all' : eventNames.map((name) => shortHash(name));
	const trigger: ListedTrigger = { webhookId, isTest, canRelay, events };
	// A trigger keeps its place, so that publishing twice gives the same URL.
	const triggers =
		others.length === present.length
			? [...present, trigger]
			: present.map((one) => (isSame(one, trigger) ? trigger : one));
	const roster = { ...start.value, instance, triggers };
	const lead = leadAddress(chooseLead(triggers, own?.lead), joining, own?.lead);
	// A roster that was full before it had a mark goes on without one.
	const url = [{ tenantMark: joining.tenantMark, ...roster }, roster]
		.map((one) => `${urlOf(lead)}?${encodeRoster(one)}`)
		.find(({ length }) => length + roomToLeave(triggers) <= MAX_URL_LENGTH);
	if (!url) {
		return failure(
			`With this trigger the registered URL would be over ${MAX_URL_LENGTH} characters`,
			'Unpublish another trigger and wait a minute, or shorten the URL of the system that you share with.',
		);
	}
	const inheritedNames = own || roster.shared ? (current?.events ?? []) : [];
	return success({
		// Proxies often take the Authorization header for themselves.
		signatureInOwnHeader: true,
		...current,
		url,
		events: unionOf(roster, [...eventNames, ...inheritedNames]),
	});
}

/** Leaving adds a time to a trigger's entry, and must never be what makes the URL too long. */
function roomToLeave(triggers: ListedTrigger[]): number {
	return triggers.filter(isLive).length * '~zzzzzz'.length + '-test'.length;
}

/** Gives undefined when there is nothing to do, as after a refused publish. */
export function planLeave(
	{ current, gone, now }: Situation,
	leaving: OwnTrigger,
): Registration | undefined {
	const own = ownRoster(current, leaving);
	if (
		!current ||
		!own?.roster.triggers.some((trigger) => isLive(trigger) && isSame(trigger, leaving))
	) {
		return undefined;
	}
	const roster = {
		...own.roster,
		triggers: withoutGone(own.roster.triggers, [...gone, leaving], now),
	};
	const lead = chooseLead(roster.triggers, own.lead);
	if (!lead && roster.shared) {
		const { url, events } = roster.shared;
		return { ...current, url, events: namesOfHashes(events, current.events) };
	}
	return {
		...current,
		url: `${urlOf(leadAddress(lead, leaving, own.lead))}?${encodeRoster(roster)}`,
		// There is no DELETE, and an empty list may be refused, so the last leaver keeps the events.
		events: lead ? unionOf(roster, current.events) : current.events,
	};
}
