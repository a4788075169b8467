const { TestEnvironment } = require('jest-environment-node');

/** jsrsasign's arithmetic is some fifty times slower inside jest's sandbox, so it is loaded outside. */
module.exports = class extends TestEnvironment {
	async setup() {
		await super.setup();
		this.global.jsrsasign = require('jsrsasign');
	}
};
