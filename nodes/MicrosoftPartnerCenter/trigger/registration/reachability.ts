import type { Endpoint } from '../../plumbing/api/clouds';
import { isPrivate, parseUrl } from '../../plumbing/common/urls';

/** A custom cloud, such as a simulator, may well reach a private address. Microsoft's cannot. */
export function isOutOfReach(url: string, { cloud }: Endpoint): boolean {
	const parsed = parseUrl(url);
	return cloud !== 'custom' && parsed !== undefined && isPrivate(parsed);
}
