const fs = require('node:fs');
const path = require('node:path');
const { chromium } = require('playwright-core');

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const QUIET = [
	'--disable-gpu',
	'--disable-quic',
	'--disable-background-networking',
	'--disable-component-update',
	'--disable-sync',
];
const LOOPBACK_ONLY = '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1';

function launchBrowser() {
	const candidates = NAMES.flatMap((name) =>
		process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name)),
	);
	const executablePath = candidates.find((file) => fs.existsSync(file));
	if (!executablePath)
		throw new Error('No Chromium is on PATH. On Debian: apt-get install chromium');
	return chromium.launch({ executablePath, args: [...QUIET, LOOPBACK_ONLY] });
}

module.exports = { launchBrowser };
