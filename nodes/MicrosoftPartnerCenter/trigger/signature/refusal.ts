/** The reason is sent back, and Partner Center shows it in a validation event's result. */
export interface Refusal {
	ok: false;
	/** 503 asks Partner Center to try again: nothing is known to be wrong with the delivery. */
	status: 400 | 401 | 413 | 503;
	reason: string;
}

export type Checked<T> = { ok: true; value: T } | Refusal;

export function refuse(status: Refusal['status'], reason: string): Refusal {
	return { ok: false, status, reason };
}

export function pass<T>(value: T): Checked<T> {
	return { ok: true, value };
}
