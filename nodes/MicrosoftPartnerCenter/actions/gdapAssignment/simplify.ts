import { keepOnly } from '../simplify';

export const simplifyAssignment = keepOnly(
	'applied',
	'relationshipId',
	'assignmentId',
	'groupId',
	'status',
	'roles',
	'skippedRoles',
	'createdDateTime',
);
