import { parseEventNames } from '../domain/events/selection';
import { Problem, unwrap } from '../plumbing/common/problem';
import { parseFlag } from '../plumbing/input/choices';
import { parseWholeNumber } from '../plumbing/input/numbers';
import { parseRelayBaseUrl } from '../plumbing/input/relayBaseUrl';
import type { IfRegisteredElsewhere } from './registration/plan';
import type { TrustOptions } from './signature/trust';

export const DEFAULT_CHECK_MINUTES = 5;

export interface TriggerOptions extends TrustOptions {
	ifRegisteredElsewhere?: IfRegisteredElsewhere;
	manageRegistration?: boolean;
	relayBaseUrl?: string;
	includeDetails?: boolean;
	catchUp?: boolean;
	checkEveryMinutes?: unknown;
}

/** The node's parameters as n8n gives them, unchecked. */
export interface TriggerParameters {
	events: unknown;
	testWith: unknown;
	options: TriggerOptions;
}

export interface Settings {
	events: string[];
	testsWithSample: boolean;
	ifRegisteredElsewhere: IfRegisteredElsewhere;
	includeDetails: boolean;
	managesRegistration: boolean;
	catchUp: boolean;
	checkEveryMinutes: number;
	relayBaseUrl?: string;
	trust: TrustOptions;
}

/** Never throws: it is also asked while a trigger is taken off, and while events are emitted. */
export function isOn(value: unknown, fallback: boolean): boolean {
	const flag = parseFlag(value, '', fallback);
	return flag.ok ? flag.value : fallback;
}

export function managesRegistration({ options }: TriggerParameters): boolean {
	return isOn(options.manageRegistration, true);
}

export function catchesUp({ options }: TriggerParameters): boolean {
	return isOn(options.catchUp, false);
}

export function testsWithSample({ testWith }: TriggerParameters): boolean {
	return testWith === 'sample';
}

export function parseSettings(parameters: TriggerParameters): Settings {
	const { options } = parameters;
	const events = unwrap(parseEventNames(parameters.events));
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
		testsWithSample: testsWithSample(parameters),
		ifRegisteredElsewhere,
		includeDetails: unwrap(parseFlag(options.includeDetails, 'Include Details')),
		managesRegistration: unwrap(parseFlag(options.manageRegistration, 'Manage Registration', true)),
		catchUp: unwrap(parseFlag(options.catchUp, 'Catch Up')),
		checkEveryMinutes: unwrap(
			parseWholeNumber(
				options.checkEveryMinutes ?? DEFAULT_CHECK_MINUTES,
				'Check Every (Minutes)',
				1,
			),
		),
		relayBaseUrl: parseRelayBaseUrl(options.relayBaseUrl),
		trust: options,
	};
}
