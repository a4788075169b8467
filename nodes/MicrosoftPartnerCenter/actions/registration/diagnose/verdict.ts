import { attempt, type Problem } from '../../../plumbing/common/problem';

/** `ok` is null for a check that could not be made. */
export type Verdict = { check: string; ok: boolean | null; finding: string; cure: string | null };

export function passed(check: string, finding: string): Verdict {
	return { check, ok: true, finding, cure: null };
}

export function failed(check: string, finding: string, cure: string): Verdict {
	return { check, ok: false, finding, cure };
}

export function skipped(check: string, finding: string): Verdict {
	return { check, ok: null, finding, cure: null };
}

/** A service's own words can name the tenant or a customer, so only ours and its codes are kept. */
export function verdictOn(check: string, problem: Problem): Verdict {
	const { status = 0, code, correlationId, shareable = problem } = problem.facts;
	// The cure of a failure at Microsoft asks for this ID, which is random and names nobody.
	const forSupport = status >= 500 && correlationId && `correlation ID ${correlationId}`;
	const details = [status && `HTTP ${status}`, code && `code ${code}`, forSupport]
		.filter(Boolean)
		.join(', ');
	return failed(check, shareable.message + (details && ` (${details})`), shareable.cure);
}

/** One check that fails does not stop the others. */
export async function guarded(
	check: string,
	work: () => Promise<Verdict | Verdict[]>,
): Promise<Verdict[]> {
	const result = await attempt(work);
	return [result.ok ? result.value : verdictOn(check, result.problem)].flat();
}
