import { NOT_UTF8, readCsv } from '../../../../plumbing/common/csv';
import { collect } from '../../../../plumbing/common/inOrder';
import { Problem, quote } from '../../../../plumbing/common/problem';
import { filesIn, isZip, unzip } from '../../../../plumbing/common/zip';
import { gunzip } from '../gunzip';
import { readLines } from '../jsonLines';
import { countKnown, MOST_ROWS_ABOVE } from './headings';
import type { LineFile } from './ownLines';
import type { Table } from './table';

const MEGABYTE = 1024 * 1024;
const MAX_TEXT_BYTES = 2000 * MEGABYTE;
/** A zip is held whole, as its directory is last. */
const MAX_ZIP_BYTES = 256 * MEGABYTE;
const WORKBOOK_CURE =
	"Save it as CSV UTF-8, or read it with Extract From File and set 'Source' to Input Items.";

export interface UserFile {
	name: string;
	size?: number;
	/** Each call gives the bytes anew. */
	open(): AsyncGenerator<Uint8Array>;
}

const nameOf = ({ name }: UserFile): string => `the file ${quote(name)}`;

function damageOf(file: UserFile): (why: string, row?: number) => Problem {
	return (why, row) =>
		why === NOT_UTF8
			? new Problem(`The file ${quote(file.name)} is not UTF-8 text`, 'Save it as CSV UTF-8.')
			: new Problem(
					`The file ${quote(file.name)} is cut off or damaged${row ? ` in row ${row}` : ''}: ${why}`,
					'No bills are made from it, because they could be short. Download it again.',
				);
}

function requireSize(file: UserFile, size: number, limit: number, form: string): void {
	if (size <= limit) return;
	throw new Problem(
		`The file ${quote(file.name)} is over ${(limit / MEGABYTE).toLocaleString('en-US')} MB ${form}, which is the limit`,
		'Split it into several files, each with the headings.',
	);
}

async function* limited(
	file: UserFile,
	chunks: AsyncIterable<Uint8Array>,
	limit: number,
	form: string,
): AsyncGenerator<Uint8Array> {
	requireSize(file, file.size ?? 0, limit, form);
	let size = 0;
	for await (const chunk of chunks) {
		requireSize(file, (size += chunk.length), limit, form);
		yield chunk;
	}
}

async function startOf(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
	for await (const chunk of chunks) if (chunk.length > 0) return Buffer.from(chunk.subarray(0, 64));
	return Buffer.alloc(0);
}

async function unzipped(file: UserFile): Promise<UserFile[]> {
	const zip = Buffer.concat(await collect(limited(file, file.open(), MAX_ZIP_BYTES, 'zipped')));
	const all = filesIn(zip, damageOf(file));
	if (all.some(({ name }) => /^(xl\/workbook|content\.xml)/.test(name)))
		throw new Problem(`The file ${quote(file.name)} is a workbook`, WORKBOOK_CURE);
	const entries = all.filter(
		({ name }) => all.length === 1 || /\.(csv|tsv|jsonl?)(\.gz)?$/i.test(name),
	);
	if (entries.length === 0)
		throw new Problem(
			`The zip ${quote(file.name)} holds no CSV file`,
			'Use the reconciliation file.',
		);
	return entries.map((entry) => ({
		name: entry.name,
		size: entry.size,
		open: () => unzip(zip, entry, damageOf(file)),
	}));
}

async function sourceOf(file: UserFile): Promise<Table | LineFile> {
	const [name, damaged] = [nameOf(file), damageOf(file)];
	const text = (): AsyncGenerator<Uint8Array> =>
		limited(file, gunzip(file.open(), damaged), MAX_TEXT_BYTES, 'unzipped');
	const start = await startOf(text());
	if (isZip(start) || start.toString('hex', 0, 4) === 'd0cf11e0')
		throw new Problem(
			`The file ${quote(file.name)} is a workbook, or a zip within a zip`,
			WORKBOOK_CURE,
		);
	if (start.toString().trimStart().startsWith('{'))
		return {
			name,
			placeOf: (line) => `line ${line} of ${name}`,
			lines: () => readLines(text(), damaged),
		};
	return {
		name,
		placeOf: (row) => `row ${row} of ${name}`,
		rows: () =>
			readCsv(text(), { damaged, heading: { withinRows: MOST_ROWS_ABOVE, count: countKnown } }),
	};
}

/** CSV or JSON Lines, each plain, gzipped or in a zip. */
export async function sourcesOfFiles(files: UserFile[]): Promise<Array<Table | LineFile>> {
	const sources: Array<Table | LineFile> = [];
	for (const file of files)
		for (const one of isZip(await startOf(file.open())) ? await unzipped(file) : [file])
			sources.push(await sourceOf(one));
	return sources;
}
