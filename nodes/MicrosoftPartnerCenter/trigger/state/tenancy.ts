import { isSameTenant, markOf, type Tenant } from '../../plumbing/api/tenant';
import { startCheckpoint } from '../catchUp/checkpoint';
import { heldByTriggers, type Registration } from '../registration/registration';
import { UNMARKED } from '../registration/roster';
import type { Publication, SavedState } from './savedState';

const REMEMBERED_MARKS = 20;

export function isOfAnotherTenant({ checkpoint }: SavedState, tenant: Tenant): boolean {
	return checkpoint.tenant !== undefined && !isSameTenant(checkpoint.tenant, tenant);
}

/** The state for today's tenant. Another tenant starts anew, and the former one's deliveries end. */
export function inTenant(state: SavedState, tenant: Tenant, now: number): SavedState {
	const { publication, checkpoint } = state;
	const former = checkpoint.tenant;
	if (!former || isSameTenant(former, tenant))
		return { publication, checkpoint: { ...checkpoint, tenant: { ...former, ...tenant } } };

	const marks = new Set([
		markOf(former),
		former.name,
		UNMARKED,
		...(publication.formerMarks ?? []),
	]);
	const formerMarks = [...marks]
		.filter((mark) => mark !== tenant.id && mark !== tenant.name)
		.slice(0, REMEMBERED_MARKS);
	const start = startCheckpoint(undefined, Object.keys(checkpoint.since), now);
	return {
		publication: { ...publication, at: now, heardAt: undefined, formerMarks },
		checkpoint: { ...start, tenant, firstTenant: checkpoint.firstTenant ?? former },
	};
}

/** The registration that the credential reads is never a former one, whoever has marked it. */
export function withRegistration(publication: Publication, current?: Registration): Publication {
	const roster = heldByTriggers(current)?.roster;
	const mark = roster && (roster.tenantMark ?? UNMARKED);
	return { ...publication, formerMarks: publication.formerMarks?.filter((one) => one !== mark) };
}
