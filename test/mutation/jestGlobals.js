// Jest loads every module anew for each mutant, which takes seconds. Mocha keeps them, so it runs the same tests here.
const { expect } = require('expect');
const { bind } = require('jest-each');
const { fn, spyOn } = require('jest-mock');

process.env.IS_MUTATING = '1';

// A value that is remembered from one mutant would hide the next, or kill it.
require('../unit/helpers').source('plumbing/common/remembering').remembering = (read) => read;

/** The end-to-end tests that need n8n itself, or the simulator's real seconds. */
const LEFT_OUT =
	/^(a partial body|a 202|App Only|the export is polled|files go to n8n|n8n's Extract|buys once, and waits)/;

/** These take seconds, and would run for each survivor. Smaller tests are about the same code. */
const SLOW =
	/^(totals are counted once|a group keeps its lines|too many groups fail|for any export|in any order, a line|no statement of the model|a file that is cut at any|the size of the chunks|on every day of two|costs add up to the invoice|a byte order mark, CRLF)/;

/** These compare one source with another, and a fault further on is in both. */
const OF_SOURCES = /^(a file that is|a file settles|items give them)/;

const skipped = [LEFT_OUT, SLOW, ...(process.env.MUTATED_FOLDER === 'own' ? [] : [OF_SOURCES])];
const test = (name, work) => skipped.some((one) => one.test(name)) || globalThis.it(name, work);
test.each = bind(test, false);
test.skip = Object.assign(() => {}, { each: () => () => {} });
Object.assign(globalThis, {
	expect,
	test,
	beforeAll: (work) => globalThis.before(work),
	afterAll: (work) => globalThis.after(work),
	jest: { fn, spyOn },
});

// Mocha sets its own globals anew for each file.
let describe;
Object.defineProperty(globalThis, 'describe', {
	get: () => describe,
	set(own) {
		describe = Object.assign(own, { each: bind(own, false) });
	},
});
