const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { name, version } = require('../../package.json');
const { ROOT, npm } = require('./install');

const OUTPUT = path.join(ROOT, 'test/.output');
const TARBALL = path.join(OUTPUT, `${name}-${version}.tgz`);

/** Builds and packs, as publishing does. Suites that run side by side share one build, by IS_PACKED. */
function pack() {
	if (process.env.IS_PACKED) return TARBALL;
	fs.mkdirSync(OUTPUT, { recursive: true });
	npm(['pack', '--ignore-scripts=false', '--pack-destination', OUTPUT], { cwd: ROOT });
	return TARBALL;
}

/** Builds the package as an earlier commit had it, which needs the repository's history. */
function packCommit(commit) {
	const folder = path.join(OUTPUT, commit);
	fs.rmSync(folder, { recursive: true, force: true });
	fs.mkdirSync(folder, { recursive: true });
	const input = execFileSync('git', ['archive', commit], { cwd: ROOT, maxBuffer: 2 ** 28 });
	execFileSync('tar', ['-x', '--exclude=test', '-C', folder], { input });
	const packed = npm(['pack', '--ignore-scripts=false'], { cwd: folder });
	return path.join(folder, packed.trim().split('\n').at(-1));
}

module.exports = { OUTPUT, PACKAGE_NAME: name, TARBALL, pack, packCommit };
