import { asText, type Row } from '../../common/json';
import { quote } from '../../common/problem';
import { withoutSecrets } from '../../common/urls';
import { isPublished } from '../../registration/roster';
import { decodeRoster } from '../../registration/rosterFormat';
import type { Refusal } from '../../signature/refusal';
import type { Environment } from '../environment';
import { keepForLater, takeRefusalReport } from '../deliveryReports';
import { toErrandItem, type Report } from '../state/errand';
import type { DeliveryAnswer, IncomingRequest } from './incomingRequest';

export function reportItem(
	report: Report | undefined,
	request: IncomingRequest,
	environment: Environment,
): Row | undefined {
	if (!report) return undefined;
	request.onFailedStart(() => keepForLater(environment, report));
	return toErrandItem({ failure: report });
}

/** If Microsoft's real signer is not the expected one, this is how a user finds out. */
export function refuseDelivery(
	refusal: Refusal,
	request: IncomingRequest,
	environment: Environment,
): DeliveryAnswer {
	const { webhookId, logger, memory } = environment;
	const { status, reason } = refusal;
	const certificateUrl = asText(request.headers['x-ms-certificate-url']);
	memory.deliveryLog.warn(
		logger,
		`${webhookId} ${reason}`,
		`Partner Center trigger ${webhookId} refused a delivery with HTTP ${status}: ${reason}. Certificate URL: ${certificateUrl ? quote(withoutSecrets(certificateUrl), 300) : 'none'}`,
	);
	if (request.isTest) return { refusal };

	const roster = decodeRoster(request.url);
	const listed = roster.ok ? (roster.value?.triggers ?? []) : [];
	const others = listed.filter(isPublished).map((trigger) => trigger.webhookId);
	memory.refusals.noteRefusal(webhookId, { reason, certificateUrl, others });
	return { refusal, item: reportItem(takeRefusalReport(environment), request, environment) };
}
