import type { ApiClient } from '../api/client';
import { asText, type Row } from '../common/json';
import { Problem, quote } from '../common/problem';
import { confirmedReading, writeAndConfirm } from '../writes/writeAndConfirm';
import { hasAutoExtend } from './accessEnd';
import { getRelationship, relationshipPath, statusOf } from './relationships';
import { GLOBAL_ADMINISTRATOR, roleIdsOf } from './roles';

const TRIES_WITH_A_STALE_ETAG = 3;

export function autoExtendDurationOf(isOn: boolean, roleIds: string[]): string {
	if (!isOn) return 'PT0S';
	if (!roleIds.includes(GLOBAL_ADMINISTRATOR)) return 'P180D';
	throw new Problem(
		'A relationship with the role Global Administrator cannot extend itself',
		'Nothing was changed. Invite the customer without that role, or leave auto-extend off.',
	);
}

export async function setAutoExtend(
	client: ApiClient,
	relationshipId: string,
	isOn: boolean,
	tries = 1,
): Promise<{ relationship: Row; applied: boolean }> {
	const read = async (): Promise<Row> => await getRelationship(client, relationshipId);
	const relationship = await read();
	const autoExtendDuration = autoExtendDurationOf(isOn, roleIdsOf(relationship));
	if (hasAutoExtend(relationship) === isOn) return { relationship, applied: false };
	if (!['created', 'active'].includes(statusOf(relationship))) {
		throw new Problem(
			`The relationship's status is ${quote(relationship.status)}, and only an active one or a draft can change its auto-extend`,
			'Nothing was changed. Wait until it is active. If it has ended, invite the customer anew.',
		);
	}

	const etag = asText(relationship['@odata.etag']);
	const ending = await writeAndConfirm({
		client,
		// Sent alone, because a PATCH that names roles can succeed and change nothing.
		request: {
			method: 'PATCH',
			path: relationshipPath(relationshipId),
			headers: etag ? { 'If-Match': etag } : {},
			body: { autoExtendDuration },
		},
		read,
		showsChange: (reading) => hasAutoExtend(reading) === isOn,
		maySendAgain: () => true,
	});
	const isStale = ending.state === 'refused' && ending.problem.facts.status === 412;
	if (isStale && tries < TRIES_WITH_A_STALE_ETAG)
		return await setAutoExtend(client, relationshipId, isOn, tries + 1);
	const confirmed = confirmedReading(ending, () => ({
		message: `Microsoft Graph has not confirmed that auto-extend is ${isOn ? 'on' : 'off'}`,
		cure: 'Run the node again, which does no harm.',
	}));
	return { relationship: confirmed, applied: true };
}
