import type { Line } from './line';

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

/** The one rule of whose a line is, for totals, filters and files. It is sure once all lines are noted. */
export class Owners {
	/** A line may leave out a column that is empty, so one is missing only if no line has it. */
	readonly seenColumns = new Set<string>();
	private readonly parties = new Map<string, Party>();
	private readonly byDomain = new Map<string, Set<Party>>();
	/** Most lines name their owner just as its last line did. */
	private readonly lastById = new Map<string, { domain: string; name: string; party: Party }>();

	/** A distributor's file may have no IDs, and then a name or a domain is all that a customer has. */
	constructor(private readonly mayLackIds = false) {}

	get canTellCustomers(): boolean {
		return this.mayLackIds || this.seenColumns.has('CustomerId');
	}

	note(line: Line): Party {
		if (this.seenColumns.size < OWNER_COLUMNS.length)
			for (const column of OWNER_COLUMNS) if (line.nameOf(column)) this.seenColumns.add(column);
		const id = line.written('CustomerId');
		const [domain, name] = [line.written('CustomerDomainName'), line.written('CustomerName')];
		const last = this.lastById.get(id);
		if (last?.domain === domain && last.name === name) return last.party;
		const party = this.learn(line);
		this.lastById.set(id, { domain, name, party });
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
		const isKnown = id || (customerName && this.mayLackIds && !this.seenColumns.has('CustomerId'));
		return {
			customerId: id || null,
			customerName,
			customerDomain: domain ?? null,
			owner: isKnown ? 'customer' : customerName ? 'unknown' : 'partner',
		};
	}

	private learn(line: Line): Party {
		const [id, name] = [line.id('CustomerId'), line.written('CustomerName')];
		const domain = line.text('CustomerDomainName').toLowerCase();
		const key = id ? `id ${id}` : domain ? `domain ${domain}` : `name ${name.trim()}`;
		let party = this.parties.get(key);
		if (!party) {
			party = { id, isTenantId: false, domains: new Set(), name: '' };
			this.parties.set(key, party);
		}
		party.isTenantId ||= id !== '' && !/^org:/i.test(line.text('CustomerId'));
		// Of several names the first in the alphabet stays, so that the order of lines decides nothing.
		if (name.trim() && (!party.name || name < party.name)) party.name = name;
		if (domain && !party.domains.has(domain)) {
			party.domains.add(domain);
			this.byDomain.set(domain, (this.byDomain.get(domain) ?? new Set()).add(party));
		}
		return party;
	}
}

/** Each export is read by itself, so an owner is found again by what names it. */
export function markOfOwner({ id, domains, name }: Party): string {
	return id || ([...domains][0] ?? name);
}
