import type { IHookFunctions, IWebhookFunctions } from 'n8n-workflow';

import { Problem, unwrap } from '../common/problem';
import { parseUrl } from '../common/urls';
import { parseEventNames } from '../events/selection';
import type { IfRegisteredElsewhere } from '../registration/plan';
import type { SignerStore } from '../signature/signerStore';
import type { TrustOptions } from '../signature/trust';
import { signerStoreFor } from './processState';

export type TriggerContext = IHookFunctions | IWebhookFunctions;

interface Options extends TrustOptions {
	ifRegisteredElsewhere?: IfRegisteredElsewhere;
	manageRegistration?: boolean;
	relayBaseUrl?: string;
	includeDetails?: boolean;
}

export interface Settings {
	events: string[];
	testsWithSample: boolean;
	ifRegisteredElsewhere: IfRegisteredElsewhere;
	includeDetails: boolean;
	relayBaseUrl?: string;
	signers: SignerStore;
}

function readOptions(context: TriggerContext): Options {
	return context.getNodeParameter('options', {}) as Options;
}

export function managesRegistration(context: TriggerContext): boolean {
	return readOptions(context).manageRegistration !== false;
}

export function testsWithSample(context: TriggerContext): boolean {
	return context.getNodeParameter('testWith', 'realEvent') === 'sample';
}

/** People also paste it without a scheme, or as a whole webhook URL. */
function parseRelayBaseUrl(value = ''): string | undefined {
	const text = value.trim();
	if (!text) return undefined;
	const url = parseUrl(text.includes('://') ? text : `http://${text}`);
	if (!url || !['http:', 'https:'].includes(url.protocol) || url.username) {
		throw new Problem(
			"'Relay Base URL' is not a plain http or https address",
			'Enter where n8n reaches itself, e.g. http://localhost:5678.',
		);
	}
	return url.origin + url.pathname.replace(/\/webhook(-test)?(\/.*)?$|\/+$/, '');
}

export function readSettings(context: TriggerContext): Settings {
	const options = readOptions(context);
	const events = unwrap(parseEventNames(context.getNodeParameter('events', [])));
	if (events.length === 0)
		throw new Problem('No event is chosen', 'Open the trigger and choose at least one.');
	const ifRegisteredElsewhere = options.ifRegisteredElsewhere ?? 'stop';
	if (!['stop', 'share', 'replace'].includes(ifRegisteredElsewhere)) {
		throw new Problem(
			"'If Registered Elsewhere' has an unknown value",
			'Choose Stop, Share or Replace.',
		);
	}
	return {
		events,
		testsWithSample: testsWithSample(context),
		ifRegisteredElsewhere,
		includeDetails: options.includeDetails === true,
		relayBaseUrl: parseRelayBaseUrl(options.relayBaseUrl),
		signers: signerStoreFor(options),
	};
}
