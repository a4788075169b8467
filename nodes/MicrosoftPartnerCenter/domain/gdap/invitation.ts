import { Duration } from 'luxon';

import type { ApiClient } from '../../plumbing/api/client';
import { markOf } from '../../plumbing/api/tenant';
import { asRow, asText, parseJson, type Row } from '../../plumbing/common/json';
import { Problem, quote } from '../../plumbing/common/problem';
import { DAY, MINUTE, SECOND } from '../../plumbing/common/time';
import { parseTimestamp } from '../../plumbing/input/dates';
import { inDoubt } from '../../plumbing/writes/wording';
import type { Answer, PlannedWrite, Ending } from '../../plumbing/writes/write';
import type { Writing } from '../../plumbing/writes/writer';
import { hasAutoExtend } from './accessEnd';
import { autoExtendDurationOf } from './autoExtend';
import {
	cureOfStatus,
	customerIdOf,
	getRelationship,
	listRelationships,
	relationshipPath,
	RELATIONSHIPS,
	statusOf,
} from './relationships';
import { accessDetailsOf, areSameRoles, inWords, roleIdsOf } from './roles';

const LINK =
	'https://admin.microsoft.com/AdminPortal/Home#/partners/invitation/granularAdminRelationships';
const ACCEPTED = ['approved', 'activating', 'active'];
const LAPSES_AFTER = 90 * DAY;
const CARRIES_ON = 'Run the node again: it carries on with the same invitation.';

export interface Invitation {
	name: string;
	roleIds: string[];
	durationDays: number;
	customerId: string | null;
	autoExtend: boolean;
}

export interface Invited {
	relationship: Row;
	applied: boolean;
	invitationUrl: string | null;
	effects: string[];
}

function named(relationships: Row[], name: string): Row[] {
	return relationships.filter(
		({ displayName }) => asText(displayName)?.trim().toLowerCase() === name.toLowerCase(),
	);
}

async function readNamed(
	client: ApiClient,
	name: string,
	{ reply, refusal }: Answer,
): Promise<Row[]> {
	const id = reply && asText(asRow(parseJson(reply.bytes)).id);
	if (id) return [await getRelationship(client, id)];
	// Graph's filter may heed case where its check of a new name does not.
	const isTaken = refusal?.facts.status === 409;
	const hint = isTaken ? undefined : ({ field: 'displayName', value: name } as const);
	return named(await listRelationships(client, hint), name);
}

/** Why a relationship of that name is not this invitation, if it is not. */
function objectionTo(
	relationship: Row,
	{ customerId, roleIds }: Invitation,
	now: number,
): string | undefined {
	const [status, itsCustomer] = [statusOf(relationship), customerIdOf(relationship)];
	// An invitation for any customer gets its customer when it is accepted.
	const wasOpen = customerId === null && ACCEPTED.includes(status);
	if (itsCustomer !== customerId && !wasOpen)
		return `is for ${itsCustomer ? `the customer ${itsCustomer}` : 'any customer'}`;
	if (!areSameRoles(roleIdsOf(relationship), roleIds))
		return `has other roles: ${inWords(roleIdsOf(relationship))}`;
	if (!['created', 'approvalpending', ...ACCEPTED].includes(status))
		return `has the status ${quote(relationship.status)}`;
	const changedAt = parseTimestamp(relationship.lastModifiedDateTime)?.toMillis() ?? now;
	return status === 'approvalpending' && now - changedAt > LAPSES_AFTER
		? 'was not accepted within 90 days'
		: undefined;
}

function sameInvitation(found: Row[], invitation: Invitation, now: number): Row | undefined {
	const same = found.find((one) => !objectionTo(one, invitation, now));
	if (same || found.length === 0) return same;
	throw new Problem(
		`A relationship named ${quote(invitation.name)} exists already, and ${objectionTo(found[0], invitation, now)}`,
		'Choose another name: each can be used once.',
	);
}

/** Microsoft refuses some characters in a name, and says neither which nor that the name is at fault. */
function withNameCure(problem: Problem, name: string): Problem {
	const { message, cure, facts } = problem;
	if (facts.status !== 400 || /^[\w-]+$/.test(name)) return problem;
	const safe =
		"Microsoft may refuse a character in 'Name': only A to Z, digits, dashes and underscores are known to be safe.";
	return new Problem(message, `${safe} ${cure}`, facts);
}

async function create({ client, writer }: Writing, invitation: Invitation): Promise<Ending<Row[]>> {
	const { name, roleIds, durationDays, customerId, autoExtend } = invitation;
	const { clock, appOnly, tenant } = client.settings;
	const body = {
		displayName: name,
		duration: `P${durationDays}D`,
		customer: customerId ? { tenantId: customerId } : undefined,
		accessDetails: accessDetailsOf(roleIds),
		autoExtendDuration: autoExtendDurationOf(autoExtend, roleIds),
	};
	const creation: PlannedWrite<Row[]> = {
		request: { method: 'POST', path: RELATIONSHIPS, body },
		isShownBy: (found) => found.some((one) => !objectionTo(one, invitation, clock.now())),
		// A name is unique, so a second send cannot make a second relationship.
		maySendAgain: (found) => found.length === 0,
		isNotNow: ({ facts }) => facts.status === 409,
		refusal: (problem) => withNameCure(problem, name),
		doubt: () => ({
			message: `Microsoft Graph has not confirmed the relationship ${quote(name)}`,
			cure: appOnly
				? `${CARRIES_ON} With App Only, your tenant needs the service principal 2832473f-ec63-45fb-976f-5d45a7d4bb91.`
				: CARRIES_ON,
		}),
	};
	return await writer.write({
		client,
		subject: `${markOf(tenant)} ${RELATIONSHIPS} ${name.toLowerCase()}`,
		wanted: invitation,
		read: async (answer) => await readNamed(client, name, answer),
		plan: (found) => (sameInvitation(found, invitation, clock.now()) ? undefined : creation),
	});
}

async function lock({ client, writer }: Writing, relationshipId: string): Promise<Ending<Row>> {
	const path = relationshipPath(relationshipId);
	const doubt = {
		message: 'The relationship has been created, but is not yet locked for approval',
		cure: CARRIES_ON,
	};
	const locking: PlannedWrite<Row> = {
		request: { method: 'POST', path: `${path}/requests`, body: { action: 'lockForApproval' } },
		isShownBy: (now) => ['approvalpending', ...ACCEPTED].includes(statusOf(now)),
		maySendAgain: (now) => statusOf(now) === 'created',
		// A relationship that has only just been made can refuse its lock, and so can a locked one.
		isNotNow: ({ facts: { status = 0 } }) => [400, 404, 405, 409].includes(status),
		doubt: () => doubt,
		refusal: (problem) => inDoubt(doubt, problem),
		pause: 5 * SECOND,
		patience: MINUTE,
	};
	return await writer.write({
		client,
		subject: path,
		wanted: 'lock',
		read: async () => await getRelationship(client, relationshipId),
		plan: (relationship) => (locking.isShownBy(relationship) ? undefined : locking),
	});
}

function effectsOf(relationship: Row, invitation: Invitation): string[] {
	const days = Duration.fromISO(asText(relationship.duration) ?? '').as('days');
	const differences = [
		days !== invitation.durationDays && `it lasts ${asText(relationship.duration)}`,
		hasAutoExtend(relationship) !== invitation.autoExtend &&
			`auto-extend is ${invitation.autoExtend ? 'off' : 'on'}`,
	].filter(Boolean);
	const itsName = asText(asRow(relationship.customer).displayName) ?? customerIdOf(relationship);
	const acceptor = invitation.customerId ? 'The customer' : `The customer ${quote(itsName)}`;
	const who = invitation.customerId ? 'The customer' : 'Any customer who has the link';
	return [
		ACCEPTED.includes(statusOf(relationship))
			? `${acceptor} has accepted this invitation already.`
			: `${who} can accept it, within 90 days of its making. Nobody has access until a group is assigned.`,
		...(statusOf(relationship) === 'approved' ? [cureOfStatus(relationship)] : []),
		...(differences.length > 0 ? [`Unlike what was asked, ${differences.join(' and ')}.`] : []),
	];
}

/** Creates and locks. Each step is skipped when it has been taken, so this can be run again. */
export async function invite(writing: Writing, invitation: Invitation): Promise<Invited> {
	const { client } = writing;
	const created = await create(writing, invitation);
	const found = sameInvitation(created.after, invitation, client.settings.clock.now()) ?? {};
	const id = asText(found.id) ?? '';
	const locked = statusOf(found) === 'created' ? await lock(writing, id) : undefined;
	const relationship = locked?.after ?? found;
	const isOpen = statusOf(relationship) === 'approvalpending';
	const hasKnownLink = ['global', 'custom'].includes(client.settings.endpoint.cloud);
	const noLink = "The link's address in this cloud is not known. Copy it from Partner Center.";
	return {
		relationship,
		applied: created.applied || locked?.applied === true,
		invitationUrl: isOpen && hasKnownLink ? `${LINK}/${id}` : null,
		effects: [...effectsOf(relationship, invitation), ...(isOpen && !hasKnownLink ? [noLink] : [])],
	};
}
