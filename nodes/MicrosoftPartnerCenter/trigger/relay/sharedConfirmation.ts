import { BoundedMap } from '../../plumbing/common/boundedMap';
import { attempt } from '../../plumbing/common/problem';
import { MINUTE, SECOND } from '../../plumbing/common/time';
import { heldByTriggers, type Registration } from '../registration/registration';
import { wants, type SharedHolder } from '../registration/roster';

const FRESH_FOR = MINUTE;
const READ_AGAIN_AFTER = 5 * SECOND;
const REMEMBERED_CREDENTIALS = 100;

export type Confirmation = 'confirmed' | 'denied' | 'unknown';

interface Knowledge {
	shared?: SharedHolder;
	readAt: number;
	triedAt: number;
	reading?: Promise<boolean>;
}

/**
 * A delivery's query is not signed, so the address that it names for the other system is believed
 * only when the registration, read from Partner Center, names it too.
 */
export class SharedConfirmations {
	private readonly byCredential = new BoundedMap<string, Knowledge>(REMEMBERED_CREDENTIALS);

	constructor(private readonly now: () => number) {}

	/** Takes note of a registration that this process has just changed. */
	note(credentialId: string, registration: Registration | undefined): void {
		// Other credentials may be for the same tenant.
		for (const knowledge of this.byCredential.values())
			knowledge.readAt = knowledge.triedAt = -Infinity;
		this.learn(this.knowledgeOf(credentialId), registration);
	}

	async confirm(
		claim: { credentialId: string; url: string; eventName: string | null },
		read: () => Promise<Registration | undefined>,
	): Promise<Confirmation> {
		const knowledge = this.knowledgeOf(claim.credentialId);
		const isNamed = (): boolean =>
			knowledge.shared?.url === claim.url && wants(knowledge.shared, claim.eventName);
		if (isNamed() && this.now() - knowledge.readAt < FRESH_FOR) return 'confirmed';

		if (!knowledge.reading && this.now() - knowledge.triedAt >= READ_AGAIN_AFTER) {
			knowledge.reading = this.refresh(knowledge, read);
		}
		const isCurrent = await knowledge.reading;
		// During an outage the last reading stands.
		if (isNamed()) return 'confirmed';
		return isCurrent ? 'denied' : 'unknown';
	}

	private async refresh(
		knowledge: Knowledge,
		read: () => Promise<Registration | undefined>,
	): Promise<boolean> {
		const result = await attempt(read);
		if (result.ok) this.learn(knowledge, result.value);
		knowledge.triedAt = this.now();
		knowledge.reading = undefined;
		return result.ok;
	}

	private learn(knowledge: Knowledge, registration: Registration | undefined): void {
		knowledge.shared = heldByTriggers(registration)?.roster.shared;
		knowledge.readAt = this.now();
	}

	private knowledgeOf(credentialId: string): Knowledge {
		const knowledge = this.byCredential.get(credentialId) ?? {
			readAt: -Infinity,
			triedAt: -Infinity,
		};
		this.byCredential.set(credentialId, knowledge);
		return knowledge;
	}
}
