import { Problem, unwrap } from '../../../plumbing/common/problem';
import { SECOND } from '../../../plumbing/common/time';
import { parseRelayBaseUrl } from '../../../plumbing/input/relayBaseUrl';
import { fetchSmall, posterFor } from '../../../plumbing/n8n/plainHttp';
import { webhookRoot } from '../../../plumbing/n8n/publicAddress';
import { parseTrust } from '../../../trigger/signature/trust';
import { optionsField } from '../../fields';
import type { Operation } from '../../operation';
import { checkAccess } from './access';
import {
	checkPublicAddress,
	checkReachesItself,
	checkRegistration,
	checkValidationEvent,
	REACHES_ITSELF,
	REGISTRATION,
	VALIDATION,
} from './delivery';
import { checkOtherCredentials, credentialSwitches } from './otherCredentials';
import { checkSigner, SIGNER } from './signer';
import { guarded } from './verdict';

const READING_DEADLINE = 45 * SECOND;

export const diagnose: Operation = {
	effect: 'reads',
	fields: [
		...credentialSwitches,
		optionsField([
			{
				displayName: 'Relay Base URL',
				name: 'relayBaseUrl',
				type: 'string',
				default: '',
				placeholder: 'e.g. http://localhost:5678',
				description: "The same as the trigger's option, if you use it",
			},
			{
				displayName: 'Send Validation Event',
				name: 'sendValidationEvent',
				type: 'boolean',
				default: false,
				description:
					"Whether to have Microsoft send a signed test event, and wait up to a minute for the result. It starts the workflows that listen for 'Test Event'.",
			},
			{
				displayName: 'Trusted Roots',
				name: 'trustedRoots',
				type: 'string',
				typeOptions: { rows: 4 },
				default: '',
				description: "The same as the trigger's option, if you use it",
			},
		]),
	],
	oneAtATime: true,
	async *run(call) {
		const { context } = call;
		const root = webhookRoot(context);
		if (!root) throw new Problem('n8n does not tell its own address', 'Set N8N_WEBHOOK_URL.');
		const relayBaseUrl = parseRelayBaseUrl(call.text('options.relayBaseUrl'));
		const n8n = { root, relayBaseUrl, post: posterFor(context) };
		const trust = unwrap(parseTrust({ trustedRoots: call.text('options.trustedRoots') }));
		const deadline = AbortSignal.timeout(READING_DEADLINE);
		const client = call.client.until(deadline);

		const verdicts = await Promise.all([
			checkAccess(client),
			checkOtherCredentials(call, deadline),
			guarded(REGISTRATION, async () => await checkRegistration(client, n8n)),
			Promise.resolve([checkPublicAddress(n8n)]),
			guarded(REACHES_ITSELF, async () => await checkReachesItself(n8n)),
			guarded(
				SIGNER,
				async () =>
					await checkSigner(
						trust,
						async (url, limits) => await fetchSmall(context, { url }, limits),
					),
			),
		]);
		yield* verdicts.flat();
		if (call.flag('options.sendValidationEvent', 'Send Validation Event'))
			yield* await guarded(VALIDATION, async () => await checkValidationEvent(call));
	},
};
