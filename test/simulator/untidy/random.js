/** Whole numbers from `least` to `most`, the same for the same seed (mulberry32). */
function randomFrom(seed) {
	let state = seed;
	return (least, most) => {
		state = (state + 0x6d2b79f5) | 0;
		let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
		mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
		return least + (((mixed ^ (mixed >>> 14)) >>> 0) % (most - least + 1));
	};
}

module.exports = { randomFrom };
