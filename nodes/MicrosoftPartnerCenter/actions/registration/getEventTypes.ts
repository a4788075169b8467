import { findEvent } from '../../domain/events/catalogue';
import { fetchEventTypes } from '../../trigger/registration/registrationApi';
import type { Operation } from '../operation';

export const getEventTypes: Operation = {
	effect: 'reads',
	fields: [],
	async *run(call) {
		for (const eventName of await fetchEventTypes(call.client)) {
			yield { eventName, description: findEvent(eventName)?.description ?? null };
		}
	},
};
