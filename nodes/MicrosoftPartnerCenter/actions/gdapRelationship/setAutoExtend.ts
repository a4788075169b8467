import { describeRelationship } from '../../domain/gdap/accessEnd';
import { setAutoExtend as set } from '../../domain/gdap/autoExtend';
import { simplifyField } from '../fields';
import type { Operation } from '../operation';
import { relationshipField, simplifyRelationship } from './fields';

export const setAutoExtend: Operation = {
	effect: 'changes',
	fields: [
		relationshipField,
		{
			displayName: 'Auto-Extend',
			name: 'autoExtend',
			type: 'boolean',
			default: true,
			description:
				'Whether it extends itself by 180 days whenever it ends. Not possible with Global Administrator.',
		},
		simplifyField,
	],
	simplify: simplifyRelationship,
	async *run(call) {
		const relationshipId = call.id('relationshipId');
		const { after, applied } = await set(
			call,
			relationshipId,
			call.isOn('autoExtend', 'Auto-Extend'),
		);
		yield { applied, ...(await describeRelationship(call.client, after)) };
	},
};
