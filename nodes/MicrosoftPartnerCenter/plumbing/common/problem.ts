/** What has become of a write that failed. */
export type WriteOutcome = 'nothingSent' | 'notKnown' | 'made';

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
	/** No try of the request can have reached the service. */
	neverSent?: boolean;
	/** `nothingSent` also stands for a write that the service refused. */
	outcome?: WriteOutcome;
	/** The service's own words, or n8n's. */
	said?: string;
	lacksMfa?: boolean;
	/** For a report that people pass on: the same, without text that can name a tenant, a customer or a host. */
	shareable?: { message: string; cure: string };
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

	with(facts: ProblemFacts): Problem {
		return new Problem(this.message, this.cure, { ...this.facts, ...facts });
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

/** For a message that ends in text which somebody else wrote, and which a shared report leaves out. */
export function problemQuoting(
	message: string,
	text: string,
	cure: string,
	facts: ProblemFacts,
): Problem {
	return new Problem(`${message}: ${text}`, cure, { ...facts, shareable: { message, cure } });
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

/** What JavaScript throws when code is wrong. By name, as n8n loads a package in a context of its own. */
const FAULTS_OF_CODE = ['TypeError', 'RangeError', 'ReferenceError', 'SyntaxError'];
const SHOWN_FRAMES = 6;
/** Such an error can quote the value that it met. A token, a secret or an address is one long word. */
const MAY_BE_SECRET = /\S{24,}/g;

function faultOfOurs({ name, message, stack = '' }: Error): Problem {
	const words = 'The Microsoft Partner Center package has a fault';
	const cure = 'Your settings are not the cause. Please report it to the package, with this text.';
	const frames = stack.replace(message, '').match(/(?<=^\s+)at .*/gm) ?? [];
	return new Problem(
		`${words}: ${name}: ${message.replace(MAY_BE_SECRET, '…').slice(0, 200)}`,
		[cure, ...frames.slice(0, SHOWN_FRAMES)].join('\n'),
		{ shareable: { message: words, cure } },
	);
}

/** Keeps only the words of a foreign error: its other fields can hold a request and its token. */
function toProblem(error: unknown): Problem {
	if (error instanceof Problem) return error;
	const { name, message, description } = Object(error) as Record<string, unknown>;
	if (FAULTS_OF_CODE.includes(name as string)) return faultOfOurs(error as Error);
	const [unexpected, cure] = [
		'Something unexpected happened',
		"Check the node's settings and try again.",
	];
	return new Problem(
		typeof message === 'string' ? message : unexpected,
		typeof description === 'string' ? description : cure,
		{
			said: typeof message === 'string' ? message : undefined,
			shareable: { message: unexpected, cure },
		},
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
