import type { ApiClient } from '../../../plumbing/api/client';
import { asRows, asText } from '../../../plumbing/common/json';
import { counted } from '../../../plumbing/common/text';
import { SECOND } from '../../../plumbing/common/time';
import { isPrivate } from '../../../plumbing/common/urls';
import type { Post } from '../../../plumbing/n8n/plainHttp';
import type { Writing } from '../../../plumbing/writes/writer';
import type { Address } from '../../../trigger/registration/address';
import { heldByTriggers, readHolder } from '../../../trigger/registration/registration';
import { registrationStore } from '../../../trigger/registration/registrationApi';
import { isLive, isPublished, type ListedTrigger } from '../../../trigger/registration/roster';
import { HOW_TO_REACH_ITSELF, isUnreachable, OwnRoutes } from '../../../trigger/relay/ownRoutes';
import { awaitResult, requestEvent } from '../../validationEvent/request';
import { failed, passed, skipped, type Verdict } from './verdict';

export const REGISTRATION = 'Registration';
export const VALIDATION = 'Validation event';
export const REACHES_ITSELF = 'n8n reaches itself';

const VALIDATION_WAIT = 60 * SECOND;

export interface OwnN8n {
	root: string;
	relayBaseUrl?: string;
	post: Post;
}

function routesTo(address: Address, { root, relayBaseUrl, post }: OwnN8n): OwnRoutes {
	const settings = {
		relayBaseUrl: address.root === root ? relayBaseUrl : undefined,
		editorUrl: address.root,
	};
	return new OwnRoutes({ ...address, isTest: false }, settings, post);
}

/** A whole webhook id is the secret part of a trigger's URL. */
async function checkTrigger(
	trigger: ListedTrigger,
	number: number,
	routes: OwnRoutes,
): Promise<Verdict> {
	const check = `Trigger ${number}`;
	const name = `The trigger whose webhook ID ends in ${trigger.webhookId.slice(-4)}`;
	const reach = await routes.probe(trigger);
	if (reach.state === 'received') return passed(check, `${name} answers`);
	const cure = isUnreachable(reach)
		? (reach.cure ?? HOW_TO_REACH_ITSELF)
		: "Publish its workflow again. If it is gone for good, another trigger's next check takes it off.";
	return failed(check, `${name} does not answer, because ${reach.reason}`, cure);
}

export async function checkRegistration(client: ApiClient, n8n: OwnN8n): Promise<Verdict[]> {
	const registration = await registrationStore(client).read();
	const publish = 'To receive events, publish a workflow with a Partner Center trigger.';
	if (!registration) return [failed(REGISTRATION, 'Nothing is registered', publish)];
	const holder = readHolder(registration);
	if (!holder.ok) throw holder.problem;
	if (!holder.value) {
		const cure =
			"Registration > Get shows who. To receive events beside it, set a trigger's option 'If Registered Elsewhere' to Share.";
		return [
			failed(REGISTRATION, 'Another system holds it, or a URL that was registered by hand', cure),
		];
	}

	const { lead, roster } = holder.value;
	const published = roster.triggers.filter(isPublished);
	const contents = `${counted(published.length, 'published trigger')} and ${counted(registration.events.length, 'event')}${roster.shared ? ', shared with another system' : ''}`;
	const finding = `This n8n holds it, with ${contents}`;
	let verdict =
		published.length > 0 ? passed(REGISTRATION, finding) : failed(REGISTRATION, finding, publish);
	if (lead.root !== n8n.root) {
		verdict = failed(
			REGISTRATION,
			`An n8n at another address holds it, with ${contents}`,
			"Two n8ns cannot share it. If that one is retired, publish a trigger with 'If Registered Elsewhere' set to Replace.",
		);
	}
	const routes = routesTo(lead, n8n);
	const triggers = published.map(
		async (trigger, index) => await checkTrigger(trigger, index + 1, routes),
	);
	return [verdict, ...(await Promise.all(triggers))];
}

export function checkPublicAddress({ root }: OwnN8n): Verdict {
	const check = 'Public address';
	const url = new URL(root);
	if (!isPrivate(url))
		return passed(
			check,
			`n8n's webhook address is a public name, over ${url.protocol.slice(0, -1)}`,
		);
	return failed(
		check,
		"n8n's webhook address is private, so Microsoft cannot send events to it",
		"Set N8N_WEBHOOK_URL (before 2.30, WEBHOOK_URL) to a public https address. Or turn off the trigger's option 'Manage Registration' and turn on 'Catch Up'.",
	);
}

/** Asks for a route that does not exist, which n8n says in words of its own. */
export async function checkReachesItself(n8n: OwnN8n): Promise<Verdict> {
	const nobody = { root: n8n.root, endpoint: 'webhook', webhookId: 'diagnose', isTest: false };
	const reach = await routesTo(nobody, n8n).probe(nobody);
	if (reach.state === 'received' || !isUnreachable(reach))
		return passed(REACHES_ITSELF, 'n8n answers at its own address');
	return failed(
		REACHES_ITSELF,
		`n8n does not reach itself, because ${reach.reason}. Only one trigger can then listen.`,
		reach.cure ?? HOW_TO_REACH_ITSELF,
	);
}

export async function checkValidationEvent(call: Writing): Promise<Verdict> {
	const roster = heldByTriggers(await registrationStore(call.client).read())?.roster;
	if (roster && !roster.shared && !roster.triggers.some(isLive))
		return skipped(VALIDATION, 'No trigger is published, so nothing could accept the event');

	const result = await awaitResult(call.client, await requestEvent(call), VALIDATION_WAIT);
	const isTrigger = heldByTriggers({ url: asText(result.callbackUrl) ?? '' }) !== undefined;
	const receiver = isTrigger ? 'a trigger' : 'the registered system';
	if (result.delivered)
		return passed(VALIDATION, `Microsoft sent a signed event, and ${receiver} accepted it`);

	const attempts = asRows(result.results);
	const { responseCode, responseMessage } = attempts.at(-1) ?? {};
	// A proxy's page can name the host, so only plain words without a dotted name are repeated.
	const reason = /^(?!.*\w\.\w)[\w ,.:'-]{1,200}$/.exec(asText(responseMessage) ?? '')?.[0];
	const code =
		/^[\w ]{1,30}$/.exec(JSON.stringify(responseCode ?? '').replaceAll('"', ''))?.[0] ?? 'none';
	return failed(
		VALIDATION,
		`No attempt of ${attempts.length} was accepted. The last answer was ${code}${isTrigger && reason ? `: ${reason}` : ''}`,
		'If the answer is about the certificate, please report this output. Otherwise check that Microsoft can reach n8n, and that your proxy passes the headers and the body unchanged.',
	);
}
