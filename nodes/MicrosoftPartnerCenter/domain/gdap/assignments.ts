import type { ApiClient } from '../../plumbing/api/client';
import { allRows } from '../../plumbing/api/paging';
import { collect } from '../../plumbing/common/inOrder';
import { asRow, type Row } from '../../plumbing/common/json';
import { Problem, quote } from '../../plumbing/common/problem';
import { MINUTE } from '../../plumbing/common/time';
import { readUntil } from '../../plumbing/writes/readUntil';
import type { PlannedWrite } from '../../plumbing/writes/write';
import type { Writing } from '../../plumbing/writes/writer';
import { guidOf } from '../reads/customers';
import { cureOfStatus, getRelationship, relationshipPath, statusOf } from './relationships';
import { accessDetailsOf, areSameRoles, inWords, namedRoles, roleIdsOf } from './roles';

/** Microsoft gives five minutes for a relationship or an assignment to become active. */
const ACTIVATION_WAIT = 6 * MINUTE;
const MADE = { outcome: 'made' } as const;
const CARRIES_ON = 'Run the node again, which makes no second assignment.';

export interface Assignment {
	relationshipId: string;
	groupId: string;
	roleIds: string[];
}

interface Creation extends PlannedWrite<Row[]> {
	madeIn(ofGroup: Row[]): Row | undefined;
}

function assignmentsPath(relationshipId: string): string {
	return `${relationshipPath(relationshipId)}/accessAssignments`;
}

/** Deleted ones are listed too. */
export async function listAssignments(client: ApiClient, relationshipId: string): Promise<Row[]> {
	const listed = await collect(allRows(client, { path: assignmentsPath(relationshipId) }));
	return listed.map((assignment) => ({
		relationshipId,
		assignmentId: assignment.id ?? null,
		groupId: guidOf(asRow(assignment.accessContainer).accessContainerId) || null,
		...assignment,
		roles: namedRoles(roleIdsOf(assignment)),
	}));
}

/** Gives the roles that the relationship does not include. */
async function requireAssignable(
	client: ApiClient,
	{ relationshipId, roleIds }: Assignment,
	skipsMissingRoles: boolean,
): Promise<string[]> {
	const read = async (): Promise<Row> => await getRelationship(client, relationshipId);
	let relationship = await read();
	const offered = roleIdsOf(relationship);
	const outside = roleIds.filter((id) => !offered.includes(id));
	if (outside.length > 0 && !skipsMissingRoles) {
		throw new Problem(
			`The relationship does not include ${inWords(outside)}`,
			`Choose among its roles: ${inWords(offered)}. Or turn on the option 'Skip Missing Roles'.`,
		);
	}
	const isSettled = (one: Row): boolean => !['approved', 'activating'].includes(statusOf(one));
	if (!isSettled(relationship))
		relationship = (await readUntil(client, read, isSettled, ACTIVATION_WAIT)) ?? relationship;
	if (statusOf(relationship) === 'active') return outside;
	throw new Problem(
		`The relationship's status is ${quote(relationship.status)}, and a group can be assigned only to an active one`,
		cureOfStatus(relationship),
	);
}

/** A group has one assignment in a relationship, whatever its roles. */
function standing(ofGroup: Row[], { roleIds }: Assignment): Row | undefined {
	const assignment = ofGroup.find((one) => ['pending', 'active'].includes(statusOf(one)));
	if (!assignment || areSameRoles(roleIdsOf(assignment), roleIds)) return assignment;
	throw new Problem(
		`The group is assigned already, with other roles: ${inWords(roleIdsOf(assignment))}`,
		'Change its roles in Partner Center, or assign another group.',
	);
}

async function onceActive(client: ApiClient, made: Row, read: () => Promise<Row[]>): Promise<Row> {
	const readOwn = async (): Promise<Row> => (await read()).find(({ id }) => id === made.id) ?? made;
	const isSettled = (one: Row): boolean => statusOf(one) !== 'pending';
	const last = isSettled(made)
		? made
		: await readUntil(client, readOwn, isSettled, ACTIVATION_WAIT);
	if (last && statusOf(last) === 'active') return last;
	throw last && isSettled(last)
		? new Problem(
				`The assignment has the status ${quote(last.status)}, and gives no access until it is active`,
				'Check that the ID is that of a security group in your own tenant, and that the customer has these roles.',
				MADE,
			)
		: new Problem('The assignment has been made, but is not active yet', CARRIES_ON, MADE);
}

function creationOf(before: Row[], { relationshipId, groupId, roleIds }: Assignment): Creation {
	const madeIn = (ofGroup: Row[]): Row | undefined =>
		ofGroup.find(
			(one) => !before.some(({ id }) => id === one.id) && areSameRoles(roleIdsOf(one), roleIds),
		);
	return {
		request: {
			method: 'POST',
			path: assignmentsPath(relationshipId),
			body: {
				accessContainer: { accessContainerId: groupId, accessContainerType: 'securityGroup' },
				accessDetails: accessDetailsOf(roleIds),
			},
		},
		madeIn,
		isShownBy: (ofGroup) => madeIn(ofGroup) !== undefined,
		maySendAgain: () => true,
		isNotNow: ({ facts }) => facts.status === 409,
		doubt: () => ({
			message: 'Microsoft Graph has not confirmed the assignment',
			cure: CARRIES_ON,
		}),
		patience: MINUTE,
	};
}

export async function assign(
	{ client, writer }: Writing,
	asked: Assignment,
	{ skipsMissingRoles }: { skipsMissingRoles: boolean },
): Promise<Row> {
	const { relationshipId, groupId } = asked;
	const missing = await requireAssignable(client, asked, skipsMissingRoles);
	const skippedRoles = namedRoles(missing);
	const wanted = { ...asked, roleIds: asked.roleIds.filter((id) => !missing.includes(id)) };
	if (wanted.roleIds.length === 0)
		return {
			applied: false,
			relationshipId,
			assignmentId: null,
			groupId,
			status: null,
			roles: [],
			skippedRoles,
		};
	const read = async (): Promise<Row[]> =>
		(await listAssignments(client, relationshipId)).filter((one) => one.groupId === groupId);
	const ending = await writer.write({
		client,
		subject: `${assignmentsPath(relationshipId)} ${groupId}`,
		wanted,
		read,
		plan: (ofGroup) => (standing(ofGroup, wanted) ? undefined : creationOf(ofGroup, wanted)),
	});
	const made = ending.applied ? ending.change.madeIn(ending.after) : standing(ending.after, wanted);
	return { applied: ending.applied, ...(await onceActive(client, made ?? {}, read)), skippedRoles };
}
