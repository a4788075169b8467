import { lookUpDetails } from '../../domain/events/details';
import { toItem } from '../../domain/events/item';
import { readEventFields } from '../../domain/events/parse';
import { asRow, parseJson } from '../../plumbing/common/json';
import { Problem } from '../../plumbing/common/problem';
import type { Operation } from '../operation';

export const getDetails: Operation = {
	effect: 'reads',
	fields: [
		{
			displayName: 'Event',
			name: 'event',
			type: 'json',
			default: '={{ $json }}',
			required: true,
			description: "An item from the Microsoft Partner Center Trigger, or a webhook's payload",
		},
	],
	async *run(call) {
		const value = call.value('event');
		const event = { ...asRow(typeof value === 'string' ? parseJson(value) : value) };
		const fields = readEventFields(event);
		if (!fields.eventName) {
			throw new Problem(
				"'Event' has no 'eventName'",
				'Pass the whole item from the trigger, e.g. {{ $json }}.',
			);
		}
		// An earlier look-up's failure is often why this one runs.
		delete event.detailsError;
		const details = await lookUpDetails(fields, {
			partnerCenter: async () => await Promise.resolve(call.client),
		});
		yield toItem({ ...fields, ...event }, details);
	},
};
