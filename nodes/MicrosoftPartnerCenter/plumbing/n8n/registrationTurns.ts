import { Mutex } from '../common/mutex';

/** One queue for both nodes: two credentials can name one tenant in ways that cannot be matched. */
export const registrationTurns = new Mutex();
