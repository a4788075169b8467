import { type INodeParameters, type INodeProperties, updateDisplayOptions } from 'n8n-workflow';

import { PARTNER_CENTER, type Service } from '../plumbing/api/clouds';
import type { Row } from '../plumbing/common/json';
import type { Effect } from '../plumbing/writes/wording';
import type { Call, FileOutput } from './call';
import { selectionFields } from './offeredFields';

export type Output = Row | FileOutput;

export interface Operation {
	/** Unless it only reads, its items take turns, and each failure says what has become of the write. */
	effect: Effect;
	fields: INodeProperties[];
	/** Rows are pulled one by one, so an operation stops fetching once the limit is reached. */
	run(call: Call): AsyncIterable<Output>;
	/** What Simplify makes of a row. */
	simplify?: (row: Row) => Row;
	/** Input items take turns though it only reads, because each needs much memory or time. */
	oneAtATime?: boolean;
	/** With these parameters, it needs no credential. */
	callsNobody?: (parameters: INodeParameters) => boolean;
}

export interface Resource {
	service: Service;
	operations: Record<string, Operation | undefined>;
	properties: INodeProperties[];
}

/** Shows each operation's fields for that operation only. */
export function defineResource(
	picker: INodeProperties,
	operations: Record<string, Operation>,
	service = PARTNER_CENTER,
): Resource {
	const resource = picker.displayOptions?.show?.resource;
	const fields = Object.entries(operations).flatMap(([name, { fields: own }]) => {
		// Filters and options come last in n8n's editor.
		const end = own.findIndex(({ type }) => type === 'collection');
		const [main, rest] = end < 0 ? [own, []] : [own.slice(0, end), own.slice(end)];
		const selection = selectionFields(resource?.[0] as string, name, own);
		return updateDisplayOptions({ show: { resource, operation: [name] } }, [
			...main,
			...selection,
			...rest,
		]);
	});
	return { service, operations, properties: [picker, ...fields] };
}
