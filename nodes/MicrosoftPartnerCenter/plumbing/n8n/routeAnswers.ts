/** What n8n itself answers on a trigger's route when the trigger was not asked. */
export type RouteAnswer = 'gone' | 'busy' | 'notStarted';

// Before 2.40, n8n keeps the route of a trigger that failed to unregister, without its workflow.
const NO_SUCH_ROUTE = /is not registered|Active version not found/;

export function readRouteAnswer(status: number, text: string): RouteAnswer | undefined {
	if (/n8n is starting up|Database is not ready/.test(text)) return 'busy';
	// A proxy can answer 500 too, but not in n8n's form.
	if (status === 500 && text.startsWith('{"code":')) return 'notStarted';
	return status === 404 && NO_SUCH_ROUTE.test(text) ? 'gone' : undefined;
}
