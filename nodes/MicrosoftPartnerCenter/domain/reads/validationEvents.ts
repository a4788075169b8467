import type { ApiClient } from '../../plumbing/api/client';
import type { Row } from '../../plumbing/common/json';
import { route } from '../../plumbing/common/urls';

export const VALIDATION_EVENTS_PATH = '/webhooks/v1/registration/validationEvents';

export async function getValidationEvent(client: ApiClient, correlationId: string): Promise<Row> {
	return await client.row({ path: VALIDATION_EVENTS_PATH + route`/${correlationId}` });
}
