import { folded } from '../../plumbing/common/text';

/**
 * The best match first. A word counts for more the fewer entries have it, and for less inside another word.
 * A shorter text wins a tie.
 */
export function ranked<Entry>(
	entries: Entry[],
	words: string[],
	textOf: (entry: Entry) => string,
): Array<{ entry: Entry; isMatch: boolean }> {
	const texts = entries.map((entry) => folded(textOf(entry)));
	const weights = words.map((word) => 1 / texts.filter((text) => text.includes(word)).length);
	return entries
		.map((entry, index) => {
			const text = texts[index];
			const own = text.split(/\s+/);
			const shareOf = (word: string): number => (own.includes(word) ? 1 : 0.5);
			const score = words.reduce(
				(sum, word, at) => sum + (text.includes(word) ? weights[at] * shareOf(word) : 0),
				0,
			);
			return { entry, text, score, length: words.length > 0 ? text.length : 0 };
		})
		.sort(
			(one, other) =>
				other.score - one.score || one.length - other.length || one.text.localeCompare(other.text),
		)
		.map(({ entry, score }) => ({ entry, isMatch: score > 0 || words.length === 0 }));
}
