import type { ApiClient } from '../api/client';
import type { Row } from '../common/json';
import { route } from '../common/urls';

export const VALIDATION_EVENTS_PATH = '/webhooks/v1/registration/validationEvents';

export async function getValidationEvent(client: ApiClient, correlationId: string): Promise<Row> {
	return await client.row({ path: VALIDATION_EVENTS_PATH + route`/${correlationId}` });
}
