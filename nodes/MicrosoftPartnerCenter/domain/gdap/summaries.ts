import { dayInWords } from '../../plumbing/common/days';
import type { Json, Row } from '../../plumbing/common/json';
import { asRows, asText } from '../../plumbing/common/json';
import { quote } from '../../plumbing/common/problem';
import { customerInWords, lettersOf } from '../../plumbing/common/text';

function namesOf(roles: Json | undefined): string {
	return asRows(roles)
		.map(({ name, id }) => asText(name) ?? asText(id))
		.join(', ');
}

/** Graph gives no domain, so the tenant's id tells namesakes apart. */
export function relationshipSummary(row: Row): string {
	const who = customerInWords(row) ?? 'Any customer';
	const day = asText(row.endsAt)?.slice(0, 10);
	const name = `the relationship ${quote(row.displayName ?? '')}`;
	if (lettersOf(row.status) !== 'active' || !day)
		return `${who}: ${name} has the status ${quote(row.status ?? '')}.`;
	const when = `${dayInWords(day)} ${day.slice(0, 4)}`;
	if (row.atEnd === 'extends') return `${who}: ${name} extends itself on ${when}.`;
	return `${who}: ${name} ends on ${when}${namesOf(row.rolesLost) && `, and with it your access as ${namesOf(row.rolesLost)}`}.`;
}

export function assignmentSummary({ applied, assignmentId, roles, skippedRoles }: Row): string {
	const outcome = assignmentId
		? `The group ${applied ? 'now has' : 'already had'} ${namesOf(roles)}.`
		: 'No group was assigned.';
	return namesOf(skippedRoles)
		? `${outcome} The relationship lacks ${namesOf(skippedRoles)}.`
		: outcome;
}
