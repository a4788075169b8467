const { startN8n } = require('../support/n8n');
const { pack } = require('../support/tarball');

module.exports = async () => {
	pack();
	const n8n = await startN8n();
	process.env.SHARED_N8N = JSON.stringify({
		url: n8n.url,
		cookie: n8n.cookie,
		folder: n8n.process.folder,
		logFile: n8n.process.logFile,
	});
	globalThis.sharedN8n = n8n;
};
