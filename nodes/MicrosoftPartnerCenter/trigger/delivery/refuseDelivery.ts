import { asText, type Row } from '../../plumbing/common/json';
import { quote } from '../../plumbing/common/problem';
import { withoutSecrets } from '../../plumbing/common/urls';
import { keepForLater, takeRefusalReport } from '../deliveryReports';
import type { Environment } from '../environment';
import { decodeRoster, publishedIn } from '../registration/rosterFormat';
import type { Refusal } from '../signature/refusal';
import { toErrandItem, type Errand } from '../state/errand';
import type { DeliveryAnswer, IncomingRequest } from './incomingRequest';

export function reportItem(
	report: Errand | undefined,
	request: IncomingRequest,
	environment: Environment,
): Row | undefined {
	if (!report) return undefined;
	request.onFailedStart(() => keepForLater(environment, report));
	return toErrandItem(report);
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

	const others = publishedIn(decodeRoster(request.url));
	memory.refusals.noteRefusal(webhookId, { reason, certificateUrl, others });
	return { refusal, item: reportItem(takeRefusalReport(environment), request, environment) };
}
