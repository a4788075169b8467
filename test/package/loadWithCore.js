// Runs on the host's Node: lists what n8n-core's own loader finds in an installed package.
const { PackageDirectoryLoader } = require('n8n-core');

const loader = new PackageDirectoryLoader(process.argv[2]);
loader.loadAll().then(() => {
	console.log(
		JSON.stringify({
			nodes: Object.keys(loader.nodeTypes),
			credentials: Object.keys(loader.credentialTypes),
		}),
	);
});
