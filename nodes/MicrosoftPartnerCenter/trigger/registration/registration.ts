import { CATALOGUE } from '../../domain/events/catalogue';
import type { Json } from '../../plumbing/common/json';
import { success, type Result } from '../../plumbing/common/problem';
import { parseUrl } from '../../plumbing/common/urls';
import { parseAddress, type Address } from './address';
import { shortHash, type Roster } from './roster';
import { decodeRoster } from './rosterFormat';

/** The one webhook registration that Partner Center keeps for a tenant. */
export interface Registration {
	url: string;
	events: string[];
	/** These two are written back as they were found, since another system may rely on them. */
	signatureInOwnHeader: boolean;
	properties?: Json;
}

export interface HeldByTriggers {
	lead: Address;
	roster: Roster;
}

/** Gives undefined when the holder is not a trigger of this package, in any n8n. */
export function readHolder({ url }: Pick<Registration, 'url'>): Result<HeldByTriggers | undefined> {
	const lead = parseAddress(url);
	if (!lead) return success(undefined);
	const roster = decodeRoster(url);
	return roster.ok ? success(roster.value && { lead, roster: roster.value }) : roster;
}

/** Gives undefined for any other holder, and for a roster that cannot be read. */
export function heldByTriggers(
	current: Pick<Registration, 'url'> | undefined,
): HeldByTriggers | undefined {
	const holder = current && readHolder(current);
	return holder?.ok ? holder.value : undefined;
}

/** Turns hashes back into names. The catalogue covers names that were removed by hand. */
export function namesOfHashes(hashes: string[], registeredNames: string[]): string[] {
	const names = [...CATALOGUE.map(({ name }) => name), ...registeredNames];
	const byHash = new Map(names.map((name) => [shortHash(name), name]));
	return hashes.flatMap((hash) => byHash.get(hash) ?? []);
}

export function includesAll(names: string[], wanted: string[]): boolean {
	const present = new Set(names.map((name) => name.toLowerCase()));
	return wanted.every((name) => present.has(name.toLowerCase()));
}

export function isSameUrl(one: string, other: string): boolean {
	return (parseUrl(one)?.href ?? one) === (parseUrl(other)?.href ?? other);
}
