import { Problem } from '../../../plumbing/common/problem';
import { notOneCustomer } from '../../reads/customerLookup';
import { missingColumn, type Batches } from './line';
import { Owners, type Party } from './owners';

/** The billing credential cannot look a customer up, so the lines must show whose they are. */
export type LineCustomer = { id: string; domain?: never } | { id?: never; domain: string };

export const NO_LINES_OF_CUSTOMER =
	"No line is of the customer in the filter 'Customer ID'. Check that ID: it may also be right, for a customer without charges.";

/** Undefined for an id that no line has. Call it once all lines are noted. */
export function findOwner(owners: Owners, { id, domain }: LineCustomer): Party | undefined {
	const column = id === undefined ? 'CustomerDomainName' : 'CustomerId';
	if (!owners.seenColumns.has(column)) throw missingColumn(column, 'the customer filter');
	if (id !== undefined) return owners.all().find((party) => party.id === id);

	const found = new Set(owners.withDomain(domain).map((party) => owners.ownerOf(party)));
	if (found.size === 1) return [...found][0];
	if (found.size > 1)
		throw notOneCustomer(
			domain,
			[...found].flatMap((party) => party.id || []),
		);
	throw new Problem(
		`No line has the domain "${domain}"`,
		"Check the customer's whole .onmicrosoft.com domain, or use its ID: a new customer's lines can lack the domain. With its ID, a customer without lines gives no items.",
	);
}

function mayBeTheSame(owner: Party, other: Party): boolean {
	const hasItsDomain = [...other.domains].some((domain) => owner.domains.has(domain));
	return hasItsDomain || (other.name !== '' && other.name === owner.name);
}

/**
 * Lines come at once from the first that has the customer's tenant id. Which others are the customer's
 * is known only at the end, so the export is read again if there are any.
 */
export async function* ofCustomer(
	read: () => Batches,
	customer: LineCustomer,
	warn: (message: string) => void,
): Batches {
	const owners = new Owners();
	async function* linesOf(isKept: (party: Party) => boolean): Batches {
		for await (const batch of read()) {
			const kept = batch.filter((line) => isKept(owners.note(line)));
			if (kept.length > 0) yield kept;
		}
	}
	let unsure = 0;
	yield* linesOf(({ id, isTenantId }) => {
		if (id === customer.id && !isTenantId) unsure++;
		return id === customer.id && isTenantId;
	});
	const owner = owners.all().length > 0 && findOwner(owners, customer);
	if (!owner) return warn(NO_LINES_OF_CUSTOMER);
	if (owners.ownerOf(owner) !== owner)
		return warn(
			`That ID is a billing account of the customer ${owners.ownerOf(owner).id}, whose lines these are. Use the customer's ID.`,
		);

	const others = owners.all().filter(({ id }) => id !== customer.id);
	const own = new Set(others.filter((party) => owners.ownerOf(party) === owner));
	if (own.size + unsure > 0)
		yield* linesOf((party) => own.has(party) || (party.id === customer.id && unsure-- > 0));
	if (
		others.some(
			(party) => !own.has(party) && !owners.ownerOf(party).id && mayBeTheSame(owner, party),
		)
	)
		warn(
			"Some lines have this customer's name or domain, and may be another's. They are left out. Totals without the filter show them with the owner 'unknown'.",
		);
}
