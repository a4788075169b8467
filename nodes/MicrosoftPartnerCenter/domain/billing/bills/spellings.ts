import { detached } from '../../../plumbing/common/text';

type Text = string | undefined;

interface Branch<Meaning> {
	text: Text;
	/** The child that was asked for last, or the only one. */
	latest?: Branch<Meaning>;
	children?: Map<Text, Branch<Meaning>>;
	meaning?: Meaning;
}

/**
 * Remembers what some columns of a line mean, by how they are spelled. One column mostly decides the
 * next, and a line is often like the last, so most are only compared, which is faster than a look-up.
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

function childOf<Meaning>(parent: Branch<Meaning>, text: Text): Branch<Meaning> | undefined {
	const { latest, children } = parent;
	if (latest?.text === text) return latest;
	const child = children?.get(text);
	if (child) parent.latest = child;
	return child;
}

function grow<Meaning>(parent: Branch<Meaning>, text: Text): Branch<Meaning> {
	const child: Branch<Meaning> = { text: text && detached(text) };
	const { latest } = parent;
	if (latest) (parent.children ??= new Map([[latest.text, latest]])).set(child.text, child);
	return (parent.latest = child);
}
