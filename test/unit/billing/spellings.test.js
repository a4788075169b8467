const { fc, source } = require('../helpers');

const { Spellings } = source('domain/billing/bills/spellings');

test('a meaning is found by the chosen columns alone, and never for another spelling', () => {
	const line = fc.array(fc.constantFrom('a', 'b', '', undefined), { minLength: 4, maxLength: 4 });
	const property = fc.property(fc.array(line, { maxLength: 30 }), (lines) => {
		const [spellings, expected] = [new Spellings(100), new Map()];
		for (const [index, values] of lines.entries()) {
			const key = JSON.stringify([values[3], values[0], values[1]]);
			expect(spellings.get(values, [3, 0, 1])).toBe(expected.get(key));
			expected.set(key, spellings.set(values, [3, 0, 1], index));
		}
	});
	fc.assert(property, { numRuns: 30 });
});

test('no more spellings are kept than there is room for', () => {
	const spellings = new Spellings(2);
	const kept = [...'abcde'].map((text) => {
		spellings.set([text], [0], text);
		return [...'abcde'].map((one) => spellings.get([one], [0])).join('');
	});
	expect(kept).toEqual(['a', 'ab', 'c', 'cd', 'e']);
});
