import { keepOnly } from '../simplify';

export const simplifyAssignment = keepOnly(
	'applied',
	'summary',
	'relationshipId',
	'assignmentId',
	'groupId',
	'status',
	'roles',
	'skippedRoles',
	'createdDateTime',
);
