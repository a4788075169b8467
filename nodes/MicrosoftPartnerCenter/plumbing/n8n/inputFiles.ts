import type { IBinaryData, IExecuteFunctions } from 'n8n-workflow';

import { Problem, quote } from '../common/problem';

const CHUNK = 64 * 1024;

interface InputFile {
	name: string;
	size?: number;
	open(): AsyncGenerator<Uint8Array>;
}

/** A file is in n8n's storage, or within the item where n8n keeps none. */
export async function* chunksOf(
	context: IExecuteFunctions,
	{ id, data }: IBinaryData,
): AsyncGenerator<Uint8Array> {
	const chunks: AsyncIterable<Buffer> | Buffer[] = id
		? await context.helpers.getBinaryStream(id)
		: [Buffer.from(data, 'base64')];
	for await (const chunk of chunks)
		for (let start = 0; start < chunk.length; start += CHUNK) {
			if (context.getExecutionCancelSignal()?.aborted)
				throw new Problem('The execution was canceled', 'Run it again.');
			yield chunk.subarray(start, start + CHUNK);
		}
}

/** Those of all input items. A form puts the several files of one field in data_0, data_1 and so on. */
export function inputFiles(context: IExecuteFunctions, field: string): InputFile[] {
	return context.getInputData().flatMap(({ binary = {} }, item) => {
		const fields = Object.keys(binary);
		const own = fields.filter((name) => [name, name.replace(/_\d+$/, '')].includes(field));
		if (own.length === 0)
			throw new Problem(
				`The input item ${item + 1} has no file in the field ${quote(field)}`,
				fields.length > 0
					? `Set 'Input Binary Field' to one of: ${fields.join(', ')}.`
					: 'Connect a node that gives a file, such as a form or a download.',
			);
		return own.map((name) => ({
			name: binary[name].fileName ?? `${name} of item ${item + 1}`,
			size: binary[name].bytes,
			open: () => chunksOf(context, binary[name]),
		}));
	});
}
