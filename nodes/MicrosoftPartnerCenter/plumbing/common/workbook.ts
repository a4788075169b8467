import type { Problem } from './problem';
import { filesIn, isZip, unzip, type ZipEntry } from './zip';

/** A title can stand above a column's heading. */
const TOP_CELLS = 20;
const FAILED = 'e';
const SHARED_TEXT = 's';
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export interface FailedCell {
	address: string;
	/** Such as #N/A. */
	shown: string;
	/** The top of its column, where the heading is. */
	textsAbove: string[];
}

interface Element {
	attributes: string;
	content: string;
}

function* elementsIn(xml: string, tag: string): Generator<Element> {
	const name = `(?:\\w+:)?${tag}`;
	const pattern = new RegExp(`<${name}(\\s[^>]*?)?(?:/>|>(.*?)</${name}>)`, 'gs');
	for (const [, attributes = '', content = ''] of xml.matchAll(pattern))
		yield { attributes, content };
}

const unescaped = (text: string): string =>
	text.replace(/&(\w+);/g, (whole, name: string) => ENTITIES[name] ?? whole);

const attributeOf = ({ attributes }: Element, name: string): string =>
	unescaped(new RegExp(`[\\s:]${name}="([^"]*)"`).exec(attributes)?.[1] ?? '');

const textOf = ({ content }: Element): string =>
	unescaped([...elementsIn(content, '[tv]')].map((part) => part.content).join(''));

function failedCellsIn(sheet: string, sharedTexts: string[]): FailedCell[] {
	const tops = new Map<string, string[]>();
	const failed = new Map<string, FailedCell>();
	for (const cell of elementsIn(sheet, 'c')) {
		const [address, type] = [attributeOf(cell, 'r'), attributeOf(cell, 't')];
		const column = address.replace(/\d+/, '');
		const top = tops.get(column) ?? [];
		tops.set(column, top);
		// One that stands above the heading must not hide those below it.
		const place = `${column} ${top.length}`;
		if (!cell.content || (type === FAILED && failed.has(place))) continue;
		if (type === FAILED) failed.set(place, { address, shown: textOf(cell), textsAbove: [...top] });
		else if (top.length <= TOP_CELLS)
			top.push(type === SHARED_TEXT ? sharedTexts[Number(textOf(cell))] : textOf(cell));
	}
	return [...failed.values()];
}

/** The first failed formula under each heading, on the chosen sheets. Only xlsx can be looked into. */
export async function failedFormulas(
	file: Buffer,
	isChosen: (sheetName: string, index: number) => boolean,
	damaged: (why: string) => Problem,
): Promise<FailedCell[]> {
	const parts = isZip(file) ? filesIn(file, damaged) : [];
	const find = (path: string): ZipEntry | undefined =>
		parts.find(({ name }) => `/${name}`.endsWith(path.replace(/^\/?/, '/')));
	const read = async (path: string): Promise<string> => {
		const part = find(path);
		if (!part) throw damaged('it is not an xlsx file');
		const decoder = new TextDecoder();
		let text = '';
		for await (const chunk of unzip(file, part, damaged))
			text += decoder.decode(chunk, { stream: true });
		return text;
	};
	const chosenIds = [...elementsIn(await read('workbook.xml'), 'sheet')]
		.filter((sheet, index) => isChosen(attributeOf(sheet, 'name'), index))
		.map((sheet) => attributeOf(sheet, 'id'));
	const failed: FailedCell[] = [];
	for (const link of elementsIn(await read('workbook.xml.rels'), 'Relationship')) {
		if (!chosenIds.includes(attributeOf(link, 'Id'))) continue;
		const sheet = await read(attributeOf(link, 'Target'));
		if (!sheet.includes(`t="${FAILED}"`)) continue;
		const shared = find('sharedStrings.xml') ? await read('sharedStrings.xml') : '';
		failed.push(...failedCellsIn(sheet, [...elementsIn(shared, 'si')].map(textOf)));
	}
	return failed;
}
