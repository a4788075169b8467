// Runs n8n's scanner as its command does after downloading: on the source, or on what was packed.
import {
	analyzePackage,
	SOURCE_FILE_PATTERNS,
} from '../scanner/node_modules/@n8n/scan-community-package/scanner/scanner.mjs';

const [kind, folder] = process.argv.slice(2);
const { passed, message, details } = await analyzePackage(
	folder,
	kind === 'source' ? SOURCE_FILE_PATTERNS : ['**/*.js', 'package.json'],
);
console.log(JSON.stringify({ passed, findings: details ?? message }));
