import { describeRelationship } from '../../domain/gdap/accessEnd';
import { getRelationship } from '../../domain/gdap/relationships';
import { relationshipSummary } from '../../domain/gdap/summaries';
import { simplifyField } from '../fields';
import type { Operation } from '../operation';
import { relationshipField, simplifyRelationship } from './fields';

export const get: Operation = {
	effect: 'reads',
	fields: [relationshipField, simplifyField],
	simplify: simplifyRelationship,
	async *run(call) {
		const relationship = await getRelationship(call.client, call.id('relationshipId'));
		const row = await describeRelationship(call.client, relationship);
		yield { ...row, summary: relationshipSummary(row) };
	},
};
