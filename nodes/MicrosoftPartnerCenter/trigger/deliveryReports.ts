import { INVOICE_READY } from '../catchUp/recoverable';
import { Problem } from '../common/problem';
import { counted } from '../common/text';
import { DAY, MINUTE } from '../common/time';
import { parseUrl } from '../common/urls';
import type { Environment } from './environment';
import type { Settings } from './settings';
import { reportOf, type Errand, type Report } from './state/errand';
import { REFUSALS_UNTIL_A_REPORT } from './state/refusals';
import type { LostEvent } from './state/turnedAway';

const MAX_PLACE_LENGTH = 120;
const CHECKS_OF_PATIENCE = 2;
const KEPT_REPORTS = 10;

/** A stranger may have written it, so it can be neither markup, a sentence nor a link. */
function asPlainPlace(certificateUrl = ''): string {
	const url = parseUrl(certificateUrl);
	const place = url ? url.host + url.pathname : '';
	return place
		.slice(0, MAX_PLACE_LENGTH)
		.replace(/[^\w./:-]/g, '')
		.replace(/[.:]/g, '[$&]');
}

export function takeRefusalReport({ webhookId, memory, clock }: Environment): Errand | undefined {
	const refused = memory.refusals.takeDue(webhookId);
	if (!refused) return undefined;
	const { message, description } = reportOf(
		new Problem(
			`The trigger may be missing events. ${REFUSALS_UNTIL_A_REPORT} deliveries in a row were refused. The last reason: ${refused.reason}`,
			"Either Microsoft's certificate has moved, has changed or cannot be downloaded, or a stranger is sending to the trigger's URL. Run Registration > Diagnose with 'Send Validation Event', which tells which. If Microsoft's are refused, see the options 'Certificate URL Prefixes' and 'Trusted Roots', and turn on 'Catch Up' meanwhile.",
		),
	);
	const place = asPlainPlace(refused.certificateUrl);
	const failure = {
		message,
		// Not in the message, which n8n replaces when it holds the name of a system error.
		description: description + (place && ` Unverified, the sender's certificate is at ${place}`),
		onceKey: `refusals of day ${Math.floor(clock.now() / DAY)}`,
	};
	return { failure };
}

function takeTurnedAway(
	{ webhookId, memory }: Environment,
	settings: Settings,
): Errand | undefined {
	const patience = CHECKS_OF_PATIENCE * settings.checkEveryMinutes * MINUTE;
	// Every invoice is listed, so this trigger has no loss that goes unseen.
	const missesNothingUnseen = settings.catchUp && settings.events.join() === INVOICE_READY;
	const turnedAway = memory.turnedAway
		.takeLost(webhookId, patience)
		.filter(({ isSign }) => !(isSign && missesNothingUnseen));
	return turnedAway.length > 0 ? { turnedAway } : undefined;
}

export function overloadReport(lost: LostEvent[], settings: Settings): Report {
	const minutes = CHECKS_OF_PATIENCE * settings.checkEveryMinutes;
	const names = [...new Set(lost.map(({ eventName }) => eventName ?? 'unnamed'))].slice(0, 5);
	const time = new Date(lost[0].at).toISOString().slice(0, 16).replace('T', ' ');
	return reportOf(
		new Problem(
			`The trigger may be missing events. n8n was overloaded at ${time} UTC, and turned away at least ${counted(lost.length, 'delivery', 'deliveries')} that did not come again within ${minutes} minutes (${names.join(', ')})`,
			`Look up what changed around then, for instance with Audit Record > Get Many. Make bulk changes in parts of 200${settings.catchUp ? '' : ", and turn on the trigger's option 'Catch Up'"}.`,
		),
	);
}

/** The next thing that this process has to report about a trigger's deliveries. */
export function takeReport(environment: Environment, settings: Settings): Errand | undefined {
	return (
		environment.memory.unsentReports.get(environment.webhookId)?.shift() ??
		takeRefusalReport(environment) ??
		takeTurnedAway(environment, settings)
	);
}

export function keepForLater({ webhookId, memory }: Environment, report: Errand): void {
	const { message } = report.failure ?? {};
	// While n8n can store nothing, a condition is due again each day.
	const others = (memory.unsentReports.get(webhookId) ?? []).filter(
		({ failure }) => !message || failure?.message !== message,
	);
	memory.unsentReports.set(webhookId, [...others, report].slice(-KEPT_REPORTS));
}
