import { Problem } from '../../plumbing/common/problem';
import type { Operation } from '../operation';
import { eventsField, readChanges, urlField, writeOptions, writeRegistration } from './write';

export const update: Operation = {
	effect: 'changes',
	fields: [
		{ ...urlField, hint: 'Leave empty to keep the URL' },
		{ ...eventsField, hint: 'Leave empty to keep the events' },
		writeOptions,
	],
	async *run(call) {
		const changes = await readChanges(call);
		if (Object.keys(changes).length === 0)
			throw new Problem('There is nothing to update', 'Fill in the URL, the events or both.');
		yield await writeRegistration(call, (current) => {
			if (current) return { ...current, ...changes };
			throw new Problem('Nothing is registered yet', 'Use Registration > Create.');
		});
	},
};
