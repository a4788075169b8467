const fs = require('node:fs');
const path = require('node:path');
const { name, version } = require('../../package.json');
const { ROOT, npm } = require('./install');

const OUTPUT = path.join(ROOT, 'test/.output');
const TARBALL = path.join(OUTPUT, `${name}-${version}.tgz`);

/** Builds and packs, as publishing does. */
function pack() {
	fs.mkdirSync(OUTPUT, { recursive: true });
	npm(['pack', '--ignore-scripts=false', '--pack-destination', OUTPUT], { cwd: ROOT });
	return TARBALL;
}

module.exports = { OUTPUT, PACKAGE_NAME: name, TARBALL, pack };
