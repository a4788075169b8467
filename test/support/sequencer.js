const Sequencer = require('@jest/test-sequencer').default;

const WAITS_LONG =
	/(triggerCheck|triggerSharing|examples|timedCheck|reports|recovery|closing|upgrade)\.test\.js$/;

/** The files that wait for minutes start first, and the others run meanwhile on the other workers. */
module.exports = class extends Sequencer {
	async sort(tests) {
		const rank = ({ path }) => (WAITS_LONG.test(path) ? 0 : 1);
		return [...(await super.sort(tests))].sort((one, other) => rank(one) - rank(other));
	}
};
