import { assign } from '../../domain/gdap/assignments';
import { parseRoles } from '../../domain/gdap/roles';
import { assignmentSummary } from '../../domain/gdap/summaries';
import { unwrap } from '../../plumbing/common/problem';
import { ID_KINDS } from '../../plumbing/input/ids';
import { optionsField, simplifyField } from '../fields';
import { relationshipField, rolesField } from '../gdapRelationship/fields';
import type { Operation } from '../operation';
import { simplifyAssignment } from './simplify';

export const create: Operation = {
	effect: 'changes',
	fields: [
		relationshipField,
		{
			displayName: 'Group ID',
			name: 'groupId',
			type: 'string',
			default: '',
			required: true,
			placeholder: `e.g. ${ID_KINDS.groupId.example}`,
			description: "The object ID of a security group in your own tenant, from Entra's Groups page",
		},
		{
			...rolesField,
			typeOptions: {
				loadOptionsMethod: 'getRolesOfRelationship',
				loadOptionsDependsOn: ['relationshipId.value'],
			},
		},
		simplifyField,
		optionsField([
			{
				displayName: 'Skip Missing Roles',
				name: 'skipMissingRoles',
				type: 'boolean',
				default: false,
				description:
					"Whether to assign those of the roles that the relationship has, and list the others under 'skippedRoles'",
			},
		]),
	],
	simplify: simplifyAssignment,
	async *run(call) {
		const wanted = {
			relationshipId: call.id('relationshipId'),
			groupId: call.id('groupId'),
			roleIds: unwrap(parseRoles(call.value('roles'))),
		};
		const skipsMissingRoles = call.isOn('options.skipMissingRoles', 'Skip Missing Roles');
		const row = await assign(call, wanted, { skipsMissingRoles });
		yield { ...row, summary: assignmentSummary(row) };
	},
};
