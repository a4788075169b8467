const fs = require('node:fs');
const path = require('node:path');
const { EditorApi } = require('./editorApi');
const { N8nProcess, createUserFolder } = require('./n8nProcess');
const { inTurn } = require('./wait');

/** A new n8n with the packed package and an owner. `n8n.process` controls it, and `n8n.stop()` removes it. */
async function startN8n({ packages, folder = createUserFolder(packages), ...options } = {}) {
	const main = await new N8nProcess({ folder, ...options }).start();
	const n8n = await new EditorApi(main).setUpOwner();
	n8n.process = main;
	n8n.stop = async () => {
		await main.stop();
		fs.rmSync(folder, { recursive: true, force: true });
	};
	return n8n;
}

/** The n8n that the end-to-end files share. Each brings a simulated tenant of its own. */
function sharedN8n() {
	const { folder, logFile, ...session } = JSON.parse(process.env.SHARED_N8N);
	const editor = new EditorApi(session);
	const testCredential = editor.testCredential.bind(editor);
	return Object.assign(editor, {
		folder,
		// n8n runs every credential's test on one global stand-in node, so two at once spoil each other.
		testCredential: (credentials) =>
			inTurn(path.join(folder, 'credential-test.lock'), () => testCredential(credentials)),
		log: () => fs.readFileSync(logFile, 'utf8'),
	});
}

module.exports = { sharedN8n, startN8n };
