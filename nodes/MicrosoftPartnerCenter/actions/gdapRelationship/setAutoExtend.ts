import { describeRelationship } from '../../gdap/accessEnd';
import { setAutoExtend as set } from '../../gdap/autoExtend';
import { simplifyField } from '../fields';
import { once } from '../journal';
import type { Operation } from '../operation';
import { relationshipField, simplifyRelationship } from './fields';

export const setAutoExtend: Operation = {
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
	oneAtATime: true,
	async *run(call) {
		const [relationshipId, isOn] = [
			call.id('relationshipId'),
			call.isOn('autoExtend', 'Auto-Extend'),
		];
		const { relationship, applied } = await once(
			call,
			[relationshipId, isOn],
			async () => await set(call.client, relationshipId, isOn),
		);
		yield { applied, ...(await describeRelationship(call.client, relationship)) };
	},
};
