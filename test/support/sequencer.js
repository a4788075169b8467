const Sequencer = require('@jest/test-sequencer').default;

const WAITS_FOR_CHECKS = /(firstCheck|continuity|catchUpModel|backlog|recovery)\.test\.js$/;

/** The files that wait for minutes start first, and the others run meanwhile on the last worker. */
module.exports = class extends Sequencer {
	async sort(tests) {
		const rank = ({ path }) => (WAITS_FOR_CHECKS.test(path) ? 0 : 1);
		return [...(await super.sort(tests))].sort((one, other) => rank(one) - rank(other));
	}
};
