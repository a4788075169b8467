import { Problem } from '../plumbing/common/problem';
import { counted } from '../plumbing/common/text';
import { DAY, MINUTE, minuteInWords } from '../plumbing/common/time';
import { parseUrl } from '../plumbing/common/urls';
import { INVOICE_READY, recoverableAmong } from './catchUp/recoverable';
import type { Environment } from './environment';
import type { Settings } from './settings';
import { MAY_MISS, reportOf, type Errand, type Report } from './state/errand';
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
			`${MAY_MISS} since ${minuteInWords(refused.since)}. ${REFUSALS_UNTIL_A_REPORT} deliveries in a row were refused. The last reason: ${refused.reason}`,
			"Either Microsoft's certificate has moved, has changed or cannot be downloaded, or a stranger is sending to the trigger's URL. Run Registration > Diagnose with 'Send Validation Event', which tells which. If Microsoft's are refused, see the options 'Certificate URL Prefixes' and 'Trusted Roots', and turn on 'Catch Up' meanwhile.",
		),
	);
	const place = asPlainPlace(refused.certificateUrl);
	const failure = {
		message,
		// Not in the message, which n8n replaces when it holds the name of a system error.
		description: description + (place && ` Unverified, the sender's certificate is at ${place}`),
		condition: 'refusals',
		onceKey: `refusals of day ${Math.floor(clock.now() / DAY)}`,
	};
	return { failure };
}

/** Every invoice is listed, so a trigger that catches up on invoices alone has no loss that goes unseen. */
export function missesNothingUnseen({ catchUp, events }: Settings): boolean {
	return catchUp && events.join() === INVOICE_READY;
}

function takeTurnedAway(
	{ webhookId, memory }: Environment,
	settings: Settings,
): Errand | undefined {
	const patience = CHECKS_OF_PATIENCE * settings.checkEveryMinutes * MINUTE;
	const catchesUpOnAll =
		settings.catchUp && recoverableAmong(settings.events).length === settings.events.length;
	const turnedAway = memory.turnedAway
		.takeLost(webhookId, patience)
		.filter(
			({ isSign, cameAgain }) =>
				!(isSign && missesNothingUnseen(settings)) && !(cameAgain && catchesUpOnAll),
		);
	return turnedAway.length > 0 ? { turnedAway } : undefined;
}

function whatWasSeen(turnedAway: LostEvent[], settings: Settings): string {
	const lost = turnedAway.filter(({ cameAgain }) => !cameAgain);
	if (lost.length === 0)
		return 'kept a delivery out for minutes. That one came again, but others may have run out of attempts';
	const minutes = CHECKS_OF_PATIENCE * settings.checkEveryMinutes;
	const names = [...new Set(lost.map(({ eventName }) => eventName ?? 'unnamed'))].slice(0, 5);
	return `turned away at least ${counted(lost.length, 'delivery', 'deliveries')} that did not come again within ${minutes} minutes (${names.join(', ')})`;
}

export function overloadReport(turnedAway: LostEvent[], settings: Settings, since: number): Report {
	return reportOf(
		new Problem(
			`${MAY_MISS} since ${minuteInWords(since)}. n8n was overloaded, and ${whatWasSeen(turnedAway, settings)}`,
			`Look up what changed from then on, for instance with Audit Record > Get Many. To take such bursts, put HAProxy in front of n8n as the manual's page 'Bursts of events' shows${settings.catchUp ? '' : ", and turn on the trigger's option 'Catch Up'"}.`,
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
	const { condition } = report.failure ?? {};
	// While n8n can store nothing, a condition is due again each day.
	const others = (memory.unsentReports.get(webhookId) ?? []).filter(
		({ failure }) => !condition || failure?.condition !== condition,
	);
	memory.unsentReports.set(webhookId, [...others, report].slice(-KEPT_REPORTS));
}
