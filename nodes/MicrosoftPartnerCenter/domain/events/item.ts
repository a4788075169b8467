import type { Row } from '../../plumbing/common/json';
import { eventSummary } from './summary';

/** Long and seldom mapped. In front, they would push the useful fields off the editor's screen. */
const LAST = ['source', 'eventId', 'auditId', 'resourceUri', 'auditUri', 'raw'];

export function toItem(event: Row, details?: Row): Row {
	const fields = Object.entries({
		...event,
		...details,
		summary: eventSummary({ ...event, ...details }),
	});
	return Object.fromEntries(
		fields.sort(([one], [other]) => LAST.indexOf(one) - LAST.indexOf(other)),
	);
}
