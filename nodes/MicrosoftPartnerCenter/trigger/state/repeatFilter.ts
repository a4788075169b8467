import type { Identity, Moment } from '../catchUp/identity';
import { KnownKeys, type KeyStore } from './knownKeys';

/** The first place of a moment has the moment's own key, as every release has stored it. */
function keysAt({ key, side }: Moment, place = 1): [taken: string, byOwnSide: string] {
	const taken = place === 1 ? key : `${key} #${place}`;
	return [taken, `${taken} ${side}`];
}

function firstKeysOf({ id, moments }: Identity): string[] {
	return [...(id ? [id] : []), ...moments.flatMap((moment) => keysAt(moment))];
}

/** Without an id, nothing tells two events of one moment apart. */
function isItself({ id, moments }: Identity, seen: Pick<Set<string>, 'has'>): boolean {
	return seen.has(id ?? moments[0]?.key);
}

/**
 * Lets each event of one trigger through once. An event can come from two sides, as a delivery and from
 * the audit log, with only its moment in common: its name, resource and time. Several events can share a
 * moment, so each takes a numbered place in it. An item that finds a place which only the other side has
 * taken is therefore that same event, and a repeat.
 */
export class RepeatFilter {
	readonly keys = new KnownKeys();

	async isNew(identity: Identity, store: KeyStore, more: string[] = []): Promise<boolean> {
		const seen = await this.keys.record([...firstKeysOf(identity), ...more], store);
		if (isItself(identity, seen)) return false;
		for (const moment of identity.moments) {
			let [place, seenThere] = [1, seen];
			while (keysAt(moment, place).every((key) => seenThere.has(key)))
				seenThere = await this.keys.record(keysAt(moment, ++place), store);
			if (seenThere.has(keysAt(moment, place)[0])) return false;
		}
		return true;
	}

	/** Takes the item for a repeat where this process can tell without the store. */
	takesForRepeat(identity: Identity): boolean {
		const pairs = (moment: Moment): boolean => {
			const [taken, byOwnSide] = keysAt(moment);
			return this.keys.has(taken) && !this.keys.has(byOwnSide);
		};
		const isRepeat = isItself(identity, this.keys) || identity.moments.some(pairs);
		if (isRepeat) this.note(identity);
		return isRepeat;
	}

	/** Also for an event that has passed the filter in another process. */
	note(identity: Identity): void {
		this.keys.note(firstKeysOf(identity));
	}
}
