import { detached } from '../../../plumbing/common/text';
import { idIn } from '../lines';
import { byShape, positionOf, textOf, type RawFields } from '../rawFields';

export const OWNER_COLUMNS = ['CustomerId', 'CustomerDomainName', 'CustomerName'];

/** Somebody whom lines name: by an id, or else by a domain, or else by a name, or by nothing. */
export interface Party {
	id: string;
	/** An id after `org:` may be a commerce account's, which is another than its customer's tenant id. */
	isTenantId: boolean;
	domains: Set<string>;
	name: string;
}

export type OwnerFields = {
	customerId: string | null;
	customerName: string | null;
	customerDomain: string | null;
	owner: 'customer' | 'unknown' | 'partner';
};

/** One way in which lines spell an id, with what has been noted of such lines. */
interface Spelling {
	party: Party;
	domains: Set<string | undefined>;
	names: Set<string | undefined>;
}

/** The one rule of whose a line is, for totals, filters and files. It is sure once all lines are noted. */
export class Owners {
	/** A line may leave out a column that is empty, so one is missing only if no line has it. */
	readonly seenColumns = new Set<string>();
	private readonly parties = new Map<string, Party>();
	private readonly byDomain = new Map<string, Set<Party>>();
	private readonly spellings = new Map<string | undefined, Spelling>();
	private readonly positions = byShape((names) => this.locate(names));

	note({ names, values }: RawFields): Party {
		const at = this.positions(names);
		const [id, domain, name] = [values[at[0]], values[at[1]], values[at[2]]];
		const known = this.spellings.get(id);
		if (known?.domains.has(domain) && known.names.has(name)) return known.party;

		const party = this.learn(textOf(id), textOf(domain).trim().toLowerCase(), textOf(name));
		if (!party.id) return party;
		const spelling = known ?? { party, domains: new Set(), names: new Set() };
		spelling.domains.add(domain && detached(domain));
		spelling.names.add(name && detached(name));
		if (!known) this.spellings.set(detached(id), spelling);
		return party;
	}

	/** A party without a tenant id is the one customer who has its domain, if there is exactly one. */
	ownerOf(party: Party): Party {
		if (party.isTenantId) return party;
		const sharing = [...party.domains].flatMap((domain) => this.withDomain(domain));
		const tenants = sharing.filter(({ isTenantId }) => isTenantId);
		const accounts = party.id ? [] : sharing.filter(({ id }) => id).map((one) => this.ownerOf(one));
		const candidates = new Set(tenants.length > 0 ? tenants : accounts);
		return candidates.size === 1 ? [...candidates][0] : party;
	}

	withDomain(domain: string): Party[] {
		return [...(this.byDomain.get(domain) ?? [])];
	}

	all(): Party[] {
		return [...this.parties.values()];
	}

	/** Only lines that name nobody are the partner's own. */
	describe({ id, name, domains }: Party): OwnerFields {
		const [domain] = [...domains].sort();
		const [borrowedName] = [...domains]
			.flatMap((one) => this.withDomain(one))
			.flatMap((one) => (one.name && this.ownerOf(one).id === id ? one.name : []))
			.sort();
		const customerName = name || (id ? borrowedName : domain) || null;
		return {
			customerId: id || null,
			customerName,
			customerDomain: domain ?? null,
			owner: id ? 'customer' : customerName ? 'unknown' : 'partner',
		};
	}

	private locate(names: string[]): number[] {
		const positions = OWNER_COLUMNS.map((name) => positionOf(names, name));
		for (const [index, name] of OWNER_COLUMNS.entries())
			if (positions[index] >= 0) this.seenColumns.add(name);
		return positions;
	}

	private learn(idText: string, domain: string, name: string): Party {
		const id = idIn(idText);
		const key = id ? `id ${id}` : domain ? `domain ${domain}` : `name ${name.trim()}`;
		let party = this.parties.get(key);
		if (!party) {
			party = { id: detached(id), isTenantId: false, domains: new Set(), name: '' };
			this.parties.set(detached(key), party);
		}
		party.isTenantId ||= id !== '' && !/^\s*org:/i.test(idText);
		// Of several names the first in the alphabet stays, so that the order of lines decides nothing.
		if (name.trim() && (!party.name || name < party.name)) party.name = detached(name);
		if (domain && !party.domains.has(domain)) {
			const kept = detached(domain);
			party.domains.add(kept);
			this.byDomain.set(kept, (this.byDomain.get(kept) ?? new Set()).add(party));
		}
		return party;
	}
}

/** Each export is read by itself, so an owner is found again by what names it. */
export function markOfOwner({ id, domains, name }: Party): string {
	return id || ([...domains][0] ?? name);
}
