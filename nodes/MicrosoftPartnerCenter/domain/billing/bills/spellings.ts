import { detached } from '../../../plumbing/common/text';

type Text = string | undefined;

interface Branch<Meaning> {
	text: Text;
	first?: Branch<Meaning>;
	others?: Map<Text, Branch<Meaning>>;
	meaning?: Meaning;
}

/**
 * Remembers what some columns of a line mean, by how they are spelled. One column mostly decides the
 * next, so most are only compared, which is faster than joining them into a key.
 */
export class Spellings<Meaning> {
	private root: Branch<Meaning> = { text: undefined };
	private size = 0;

	/** When it is full, it starts anew. */
	constructor(private readonly capacity: number) {}

	get(values: Text[], positions: number[]): Meaning | undefined {
		let branch: Branch<Meaning> | undefined = this.root;
		for (let index = 0; branch && index < positions.length; index++)
			branch = childOf(branch, values[positions[index]]);
		return branch?.meaning;
	}

	set(values: Text[], positions: number[], meaning: Meaning): Meaning {
		if (++this.size > this.capacity) [this.root, this.size] = [{ text: undefined }, 1];
		let branch = this.root;
		for (const position of positions)
			branch = childOf(branch, values[position]) ?? grow(branch, values[position]);
		return (branch.meaning = meaning);
	}
}

function childOf<Meaning>(
	{ first, others }: Branch<Meaning>,
	text: Text,
): Branch<Meaning> | undefined {
	return first && first.text === text ? first : others?.get(text);
}

function grow<Meaning>(parent: Branch<Meaning>, text: Text): Branch<Meaning> {
	const child: Branch<Meaning> = { text: text && detached(text) };
	if (parent.first) (parent.others ??= new Map()).set(child.text, child);
	else parent.first = child;
	return child;
}
