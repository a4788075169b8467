import type { ILoadOptionsFunctions, INodePropertyOptions } from 'n8n-workflow';

import { CATALOGUE, findEvent } from '../../domain/events/catalogue';
import { ALL_EVENTS } from '../../domain/events/selection';
import { PARTNER_CENTER } from '../../plumbing/api/clouds';
import { INTERACTIVE_RETRIES } from '../../plumbing/api/retries';
import { attempt } from '../../plumbing/common/problem';
import { SECOND } from '../../plumbing/common/time';
import { connect } from '../../plumbing/n8n/connect';
import { isRecoverable } from '../../trigger/catchUp/recoverable';
import { fetchEventTypes } from '../../trigger/registration/registrationApi';

const LIST_DEADLINE = 5 * SECOND;

function toOption(name: string): INodePropertyOptions {
	const known = findEvent(name);
	return {
		name: known?.label ?? name,
		value: known?.name ?? name,
		description:
			known && isRecoverable(known.name)
				? `${known.description.replace(/\.$/, '')}. Catch Up can recover it.`
				: known?.description,
	};
}

/** The tenant's live list, or the built-in one when that cannot be had. */
export async function getEvents(this: ILoadOptionsFunctions): Promise<INodePropertyOptions[]> {
	const live = await attempt(async () => {
		const client = await connect(this, PARTNER_CENTER, INTERACTIVE_RETRIES);
		return await fetchEventTypes(client.until(AbortSignal.timeout(LIST_DEADLINE)));
	});
	const names = live.ok ? live.value : CATALOGUE.map(({ name }) => name);
	return [
		{
			name: 'All Events',
			value: ALL_EVENTS,
			description: live.ok
				? 'Every event that Partner Center offers when the workflow is published'
				: `This is the built-in list, because the live one could not be loaded. ${live.problem.message}`,
		},
		...names.map(toOption).sort((one, other) => one.name.localeCompare(other.name)),
	];
}
