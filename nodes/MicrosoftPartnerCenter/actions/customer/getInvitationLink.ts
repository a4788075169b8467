import { asText } from '../../plumbing/common/json';
import { Problem } from '../../plumbing/common/problem';
import type { Operation } from '../operation';

export const getInvitationLink: Operation = {
	effect: 'reads',
	fields: [],
	async *run({ client }) {
		const url = asText((await client.row({ path: '/v1/customers/relationshiprequests' })).url);
		if (!url)
			throw new Problem(
				'Partner Center gave no invitation link',
				'Try again later, or copy it from Partner Center.',
			);
		yield { url };
	},
};
