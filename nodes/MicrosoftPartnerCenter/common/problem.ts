export interface ProblemFacts {
	/** The HTTP status, when a service answered. */
	status?: number;
	/** Microsoft's own error code. */
	code?: string;
	correlationId?: string;
	/** How long the service asks to wait, in milliseconds. */
	retryAfter?: number;
	/** The credential or the whole account is at fault, so every other call would fail alike. */
	affectsAllCalls?: boolean;
	/** The service said no to this one customer or resource, as opposed to failing. */
	isRefusal?: boolean;
	/** An outage or a throttle, which may pass by itself. */
	isTransient?: boolean;
	/** A write of this item has arrived, or may have. */
	mayHaveChanged?: boolean;
}

/** A failure in a user's words: `message` says what happened and `cure` what to do. */
export class Problem extends Error {
	constructor(
		message: string,
		readonly cure: string,
		readonly facts: ProblemFacts = {},
	) {
		super(message);
	}

	/** The cure, with the references that Microsoft's support asks for. */
	get advice(): string {
		const { status, code, correlationId } = this.facts;
		const references = [
			status && `HTTP ${status}`,
			code && `code ${code}`,
			correlationId && `correlation ID ${correlationId}`,
		].filter(Boolean);
		return references.length > 0 ? `${this.cure} (${references.join(', ')})` : this.cure;
	}

	/** Cause and cure in one text, for places that show a single line. */
	get summary(): string {
		return `${this.message.replace(/\.$/, '')}. ${this.advice}`;
	}
}

export type Result<T> = { ok: true; value: T } | { ok: false; problem: Problem };

export function success<T>(value: T): Result<T> {
	return { ok: true, value };
}

export function failure(message: string, cure: string): Result<never> {
	return { ok: false, problem: new Problem(message, cure) };
}

export function unwrap<T>(result: Result<T>): T {
	if (!result.ok) throw result.problem;
	return result.value;
}

/** Keeps only the words of a foreign error: its other fields can hold a request and its token. */
function toProblem(error: unknown): Problem {
	if (error instanceof Problem) return error;
	const { message, description } = Object(error) as { message?: unknown; description?: unknown };
	return new Problem(
		typeof message === 'string' ? message : 'Something unexpected happened',
		typeof description === 'string' ? description : "Check the node's settings and try again.",
	);
}

export async function attempt<T>(work: () => Promise<T>): Promise<Result<T>> {
	try {
		return success(await work());
	} catch (error) {
		return { ok: false, problem: toProblem(error) };
	}
}

/** A user's or a service's text, short enough to stand in a message. */
export function quote(value: unknown, maxLength = 80): string {
	const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
	const line = text.slice(0, maxLength + 1).replace(/\s+/g, ' ');
	return `"${text.length > maxLength ? `${line.slice(0, maxLength)}…` : line}"`;
}
