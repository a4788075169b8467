// Jest loads every module anew for each mutant, which takes seconds. Mocha keeps them, so it runs the same tests here.
const { expect } = require('expect');
const { bind } = require('jest-each');
const { fn, spyOn } = require('jest-mock');

process.env.IS_MUTATING = '1';

const test = (name, work) => globalThis.it(name, work);
test.each = bind(test, false);
test.skip = Object.assign(() => {}, { each: () => () => {} });
Object.assign(globalThis, { expect, test, jest: { fn, spyOn } });

// Mocha sets its own globals anew for each file.
let describe;
Object.defineProperty(globalThis, 'describe', {
	get: () => describe,
	set: (own) => (describe = Object.assign(own, { each: bind(own, false) })),
});
