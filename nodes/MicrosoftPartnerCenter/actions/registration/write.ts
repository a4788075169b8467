import type { INodeProperties } from 'n8n-workflow';

import { ALL_EVENTS, parseEventNames } from '../../domain/events/selection';
import type { Row } from '../../plumbing/common/json';
import { Problem, quote, unwrap } from '../../plumbing/common/problem';
import { parseUrl, withoutSecrets } from '../../plumbing/common/urls';
import { registrationTurns } from '../../plumbing/n8n/registrationTurns';
import { changeRegistration } from '../../trigger/registration/converge';
import { isOutOfReach } from '../../trigger/registration/reachability';
import {
	includesAll,
	readHolder,
	type Registration,
} from '../../trigger/registration/registration';
import { fetchEventTypes, registrationStore } from '../../trigger/registration/registrationApi';
import { isLive, wants } from '../../trigger/registration/roster';
import type { Call } from '../call';
import { optionsField } from '../fields';
import { describeRegistration } from './describe';

const DOUBT = {
	message: 'Partner Center has not confirmed the change of the registration',
	cure: 'Check with Registration > Get, which also shows whether another system overwrites it.',
};

export const urlField: INodeProperties = {
	displayName: 'Webhook URL',
	name: 'webhookUrl',
	type: 'string',
	default: '',
	placeholder: 'e.g. https://example.com/partner-center',
	description: 'Where Partner Center sends events. It must be reachable from the internet.',
};

export const eventsField: INodeProperties = {
	displayName: 'Event Names or IDs',
	name: 'events',
	type: 'multiOptions',
	typeOptions: { loadOptionsMethod: 'getEvents' },
	default: [],
	description:
		'The whole list of events to register. Choose from the list, or specify IDs using an <a href="https://docs.n8n.io/code/expressions/">expression</a>.',
};

export const writeOptions = optionsField([
	{
		displayName: 'Disconnect Triggers',
		name: 'disconnectTriggers',
		type: 'boolean',
		default: false,
		description:
			'Whether to go ahead even though published Partner Center triggers would stop getting events',
	},
	{
		displayName: 'Send Signature in Its Own Header',
		name: 'signatureTokenToMsSignatureHeader',
		type: 'boolean',
		default: false,
		description: 'Whether the signature comes in x-ms-signature instead of Authorization',
	},
]);

function readUrl(call: Call): string | undefined {
	const text = call.text('webhookUrl');
	if (!text) return undefined;
	if (
		!/^https?:$/.test(parseUrl(text)?.protocol ?? '') ||
		isOutOfReach(text, call.client.settings.endpoint)
	) {
		throw new Problem(
			`Partner Center cannot send events to ${quote(withoutSecrets(text))}`,
			'Enter a public https URL.',
		);
	}
	return text;
}

/** The parts of a registration that the user filled in. */
export async function readChanges(call: Call): Promise<Partial<Registration>> {
	const url = readUrl(call);
	const names = unwrap(parseEventNames(call.value('events')));
	const events = names.includes(ALL_EVENTS) ? await fetchEventTypes(call.client) : names;
	const option = 'options.signatureTokenToMsSignatureHeader';
	const isChosen = (call.value(option) ?? '') !== '';
	return {
		...(url && { url }),
		...(events.length > 0 && { events }),
		...(isChosen && {
			signatureInOwnHeader: call.flag(option, 'Send Signature in Its Own Header'),
		}),
	};
}

function cutsOffTriggers(current: Registration, wanted: Registration): boolean {
	const holder = readHolder(current);
	// A roster that cannot be read may well have live triggers on it.
	if (!holder.ok) return true;
	const { triggers = [], shared } = holder.value?.roster ?? {};
	const receivers = [...triggers.filter(isLive), ...(shared ? [shared] : [])];
	const needed = current.events.filter((name) => receivers.some((one) => wants(one, name)));
	return (
		receivers.length > 0 && (wanted.url !== current.url || !includesAll(wanted.events, needed))
	);
}

export async function writeRegistration(
	call: Call,
	plan: (current: Registration | undefined) => Registration,
): Promise<Row> {
	const mayDisconnect = call.flag('options.disconnectTriggers', 'Disconnect Triggers');
	const store = registrationStore(
		call.client,
		async (request) => await call.writer.send(call.client, request, DOUBT),
	);
	await changeRegistration(
		{ store, clock: call.client.settings.clock, turns: registrationTurns },
		(current) => {
			const wanted = plan(current);
			if (!current || mayDisconnect || !cutsOffTriggers(current, wanted)) return wanted;
			throw new Problem(
				'Published Partner Center triggers use the registration, and this change would cut them off',
				"Unpublish them first, or turn on the option 'Disconnect Triggers'.",
			);
		},
	);
	return await describeRegistration(call.client);
}
