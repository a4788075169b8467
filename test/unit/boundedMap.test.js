const { fc, source } = require('./helpers');

const { BoundedMap } = source('plumbing/common/boundedMap');

test('a bounded map holds the entries that were written last, whatever is deleted between', () => {
	const step = fc.tuple(fc.constantFrom('set', 'set', 'set', 'delete'), fc.nat(7));
	const property = fc.property(
		fc.integer({ min: 1, max: 4 }),
		fc.array(step, { maxLength: 80, size: 'max' }),
		(capacity, steps) => {
			const map = new BoundedMap(capacity);
			let expected = [];
			for (const [method, key] of steps) {
				map[method](key, key);
				expected = [
					...expected.filter((one) => one !== key),
					...(method === 'set' ? [key] : []),
				].slice(-capacity);
				expect([...map.keys()]).toEqual(expected);
			}
		},
	);
	fc.assert(property);
});
