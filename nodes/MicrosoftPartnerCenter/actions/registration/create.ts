import { Problem } from '../../plumbing/common/problem';
import { withoutSecrets } from '../../plumbing/common/urls';
import {
	includesAll,
	isSameUrl,
	readHolder,
	type Registration,
} from '../../trigger/registration/registration';
import type { Operation } from '../operation';
import { eventsField, readChanges, urlField, writeOptions, writeRegistration } from './write';

/** What triggers hold is guarded when writing, and what they left behind cannot be deleted. */
function isTakenByAnother(current: Registration, wanted: Registration): boolean {
	const holder = readHolder(current);
	if (!holder.ok || holder.value) return false;
	return !isSameUrl(current.url, wanted.url) || !includesAll(wanted.events, current.events);
}

export const create: Operation = {
	effect: 'changes',
	fields: [{ ...urlField, required: true }, { ...eventsField, required: true }, writeOptions],
	async *run(call) {
		const { url, events, signatureInOwnHeader = false } = await readChanges(call);
		if (!url || !events) throw new Problem('The URL or the events are missing', 'Fill in both.');
		const wanted = { url, events, signatureInOwnHeader };
		yield await writeRegistration(call, (current) => {
			if (!current || !isTakenByAnother(current, wanted)) return wanted;
			throw new Problem(
				`Partner Center allows one registration, and ${withoutSecrets(current.url)} holds it`,
				'Use Registration > Update to change it.',
			);
		});
	},
};
