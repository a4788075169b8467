import type { IBinaryData, IExecuteFunctions, NodeTypeAndVersion } from 'n8n-workflow';

import { collect } from '../common/inOrder';
import { asRow, asText } from '../common/json';
import { Problem, quote } from '../common/problem';
import { failedFormulas, type FailedCell } from '../common/workbook';
import { chunksOf } from './inputFiles';
import { itemsOfParent } from './parentItems';

const WORKBOOK = /^(xlsx?|ods)$/i;

/** Only the node that has an expression can evaluate it, so it may stand for any file or sheet. */
const isExpression = (parameter: string): boolean => parameter.startsWith('=');

function readsWorkbook({ type, disabled, parameters }: NodeTypeAndVersion): boolean {
	const operation = asText(parameters?.operation) ?? '';
	return type === 'n8n-nodes-base.extractFromFile' && !disabled && WORKBOOK.test(operation);
}

function filesReadBy(context: IExecuteFunctions, reader: NodeTypeAndVersion): IBinaryData[] {
	if (itemsOfParent(context, reader.name).length === 0) return [];
	const field = asText(reader.parameters?.binaryPropertyName) ?? 'data';
	return context
		.getParentNodes(reader.name, { depth: 1 })
		.flatMap(({ name }) => itemsOfParent(context, name))
		.flatMap(({ binary = {} }) => Object.entries(binary))
		.filter(([name, { fileExtension = '' }]) =>
			isExpression(field) ? WORKBOOK.test(fileExtension) : name === field,
		)
		.map(([, file]) => file);
}

async function failedCellsOf(
	context: IExecuteFunctions,
	{ name, parameters }: NodeTypeAndVersion,
	file: IBinaryData,
): Promise<FailedCell[]> {
	const chosen = asText(asRow(parameters?.options).sheetName);
	return await failedFormulas(
		Buffer.concat(await collect(chunksOf(context, file))),
		(sheet, index) => (chosen ? sheet === chosen || isExpression(chosen) : index === 0),
		(why) =>
			new Problem(
				`The workbook that the node '${name}' reads cannot be checked for failed formulas: ${why}`,
				'Save it as xlsx or as CSV UTF-8, and choose that operation in the node.',
			),
	);
}

/** A node in between can rename a column, or filter by it. */
function isNamedBy(nodes: NodeTypeAndVersion[], heading: string): boolean {
	const settings = JSON.stringify(nodes.map(({ parameters }) => parameters));
	const mentions = [`json.${heading}`, `'${heading}'`, `"${heading}"`, `"${heading}\\"`];
	return /\p{L}/u.test(heading) && mentions.some((mention) => settings.includes(mention));
}

/**
 * Extract From File gives a failed formula as a blank cell, with which one customer's rule would be for
 * everybody. Only the workbook still shows the difference.
 */
export async function requireSoundFormulas(
	context: IExecuteFunctions,
	isRead: (heading: string) => boolean,
): Promise<void> {
	const parents = context.getParentNodes(context.getNode().name, { includeNodeParameters: true });
	const isUsed = (heading: string): boolean => isRead(heading) || isNamedBy(parents, heading);
	for (const reader of parents.filter(readsWorkbook)) {
		for (const file of filesReadBy(context, reader)) {
			for (const { address, shown, textsAbove } of await failedCellsOf(context, reader, file)) {
				const heading = textsAbove.find(isUsed);
				if (heading === undefined) continue;
				throw new Problem(
					`The workbook that the node '${reader.name}' reads has ${quote(shown)} in the cell ${address}, under ${quote(heading)}`,
					'Mend the formula, or leave the cell blank.',
				);
			}
		}
	}
}
