const { node } = require('./workflows');

/** A node that gives one item for each file, as a download does. */
function filesNode(contents, name = 'Files') {
	const files = contents.map((content) => Buffer.from(content).toString('base64'));
	const jsCode = `return await Promise.all(${JSON.stringify(files)}.map(async (file, index) => ({
		json: {},
		binary: { data: await this.helpers.prepareBinaryData(Buffer.from(file, 'base64'), 'file' + index) },
	})));`;
	return node(name, 'n8n-nodes-base.code', { jsCode }, { typeVersion: 2 });
}

module.exports = { filesNode };
