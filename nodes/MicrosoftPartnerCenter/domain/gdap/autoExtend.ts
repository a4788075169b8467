import { asText, type Row } from '../../plumbing/common/json';
import { Problem, quote } from '../../plumbing/common/problem';
import type { PlannedWrite, Ending } from '../../plumbing/writes/write';
import type { Writing } from '../../plumbing/writes/writer';
import { hasAutoExtend } from './accessEnd';
import { getRelationship, relationshipPath, statusOf } from './relationships';
import { GLOBAL_ADMINISTRATOR, roleIdsOf } from './roles';

export function autoExtendDurationOf(isOn: boolean, roleIds: string[]): string {
	if (!isOn) return 'PT0S';
	if (!roleIds.includes(GLOBAL_ADMINISTRATOR)) return 'P180D';
	throw new Problem(
		'A relationship with the role Global Administrator cannot extend itself',
		'Invite the customer without that role, or leave auto-extend off.',
	);
}

function changeOf(relationship: Row, path: string, isOn: boolean): PlannedWrite<Row> | undefined {
	const autoExtendDuration = autoExtendDurationOf(isOn, roleIdsOf(relationship));
	if (hasAutoExtend(relationship) === isOn) return undefined;
	if (!['created', 'active'].includes(statusOf(relationship))) {
		throw new Problem(
			`The relationship's status is ${quote(relationship.status)}, and only an active one or a draft can change its auto-extend`,
			'Wait until it is active. If it has ended, invite the customer anew.',
		);
	}
	const etag = asText(relationship['@odata.etag']);
	return {
		// Sent alone, because a PATCH that names roles can succeed and change nothing.
		request: {
			method: 'PATCH',
			path,
			headers: etag ? { 'If-Match': etag } : {},
			body: { autoExtendDuration },
		},
		isShownBy: (now) => hasAutoExtend(now) === isOn,
		maySendAgain: () => true,
		isNotNow: ({ facts }) => facts.status === 412,
		doubt: () => ({
			message: `Microsoft Graph has not confirmed that auto-extend is ${isOn ? 'on' : 'off'}`,
			cure: 'Run the node again, which does no harm.',
		}),
	};
}

export async function setAutoExtend(
	{ client, writer }: Writing,
	relationshipId: string,
	isOn: boolean,
): Promise<Ending<Row>> {
	const path = relationshipPath(relationshipId);
	return await writer.write({
		client,
		subject: path,
		wanted: { autoExtend: isOn },
		read: async () => await getRelationship(client, relationshipId),
		plan: (relationship) => changeOf(relationship, path, isOn),
	});
}
