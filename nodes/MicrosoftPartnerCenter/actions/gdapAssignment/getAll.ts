import { listAssignments } from '../../domain/gdap/assignments';
import { statusOf } from '../../domain/gdap/relationships';
import { filtersField, listFields, simplifyField } from '../fields';
import { relationshipField } from '../gdapRelationship/fields';
import type { Operation } from '../operation';
import { simplifyAssignment } from './simplify';

export const getAll: Operation = {
	effect: 'reads',
	fields: [
		relationshipField,
		...listFields,
		simplifyField,
		filtersField([
			{
				displayName: 'Include Deleted',
				name: 'includeDeleted',
				type: 'boolean',
				default: false,
				description: 'Whether to also list former assignments, which give no access',
			},
		]),
	],
	simplify: simplifyAssignment,
	async *run(call) {
		const includesDeleted = call.filter('includeDeleted', 'Include Deleted') === true;
		const assignments = await listAssignments(call.client, call.id('relationshipId'));
		yield* assignments.filter((one) => includesDeleted || statusOf(one) !== 'deleted');
	},
};
