import { Duration, type DateTime } from 'luxon';

import type { ApiClient } from '../../plumbing/api/client';
import { asRow, asText, type Row } from '../../plumbing/common/json';
import { parseTimestamp } from '../../plumbing/input/dates';
import { customerIdOf, listOfCustomer, statusOf } from './relationships';
import { GLOBAL_ADMINISTRATOR, namedRoles, roleIdsOf } from './roles';

/** These have an end date too, but their time has not begun to run. */
const NOT_BEGUN = ['created', 'approvalpending', 'approved', 'activating'];

function endOf(relationship: Row): DateTime | undefined {
	return NOT_BEGUN.includes(statusOf(relationship))
		? undefined
		: parseTimestamp(relationship.endDateTime);
}

export function hasAutoExtend({ autoExtendDuration }: Row): boolean {
	return Duration.fromISO(asText(autoExtendDuration) ?? '').toMillis() > 0;
}

function atEndOf(relationship: Row): 'extends' | 'expires' | null {
	if (statusOf(relationship) !== 'active') return null;
	const mayExtend = !roleIdsOf(relationship).includes(GLOBAL_ADMINISTRATOR);
	return mayExtend && hasAutoExtend(relationship) ? 'extends' : 'expires';
}

/** One that extends itself outlasts one that does not, whatever their dates are today. */
function outlasts(other: Row, relationship: Row): boolean {
	const [otherEnd, end] = [other, relationship].map(endOf);
	if (other.id === relationship.id || statusOf(other) !== 'active' || !end) return false;
	if (atEndOf(other) === 'extends' && atEndOf(relationship) !== 'extends') return true;
	return otherEnd !== undefined && otherEnd > end;
}

function rolesLost(relationship: Row, ofCustomer: Row[]): string[] {
	if (atEndOf(relationship) !== 'expires') return [];
	const kept = ofCustomer.filter((other) => outlasts(other, relationship)).flatMap(roleIdsOf);
	return roleIdsOf(relationship).filter((id) => !kept.includes(id));
}

/** An active one whose end cannot be read passes: it may be one that was asked for. */
export function endsWithin(relationship: Row, days: number, now: DateTime): boolean {
	const end = endOf(relationship);
	return (
		statusOf(relationship) === 'active' && (!end || end <= now.toUTC().plus({ days }).endOf('day'))
	);
}

/** `ofCustomer` has all of its customer's relationships, whatever was asked for. */
export function relationshipRow(relationship: Row, ofCustomer: Row[]): Row {
	return {
		relationshipId: relationship.id ?? null,
		customerId: customerIdOf(relationship),
		customerName: asText(asRow(relationship.customer).displayName) ?? null,
		...relationship,
		endsAt: endOf(relationship)?.toISO() ?? null,
		atEnd: atEndOf(relationship),
		hasLaterRelationship: ofCustomer.some((other) => outlasts(other, relationship)),
		rolesLost: namedRoles(rolesLost(relationship, ofCustomer)),
		roles: namedRoles(roleIdsOf(relationship)),
	};
}

export async function describeRelationship(client: ApiClient, relationship: Row): Promise<Row> {
	const customerId = endOf(relationship) && customerIdOf(relationship);
	return relationshipRow(relationship, customerId ? await listOfCustomer(client, customerId) : []);
}
