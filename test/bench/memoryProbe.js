// Loaded into n8n with --require. GET /reset collects garbage and starts anew, and GET /peak reports.
const http = require('node:http');
const { isMainThread } = require('node:worker_threads');

function usage() {
	const { rss, heapUsed, external } = process.memoryUsage();
	return { rss, allocated: heapUsed + external };
}

let peak = usage();

function sample() {
	const now = usage();
	peak = { rss: Math.max(peak.rss, now.rss), allocated: Math.max(peak.allocated, now.allocated) };
}

function report(request, response) {
	if (request.url === '/reset') {
		globalThis.gc();
		globalThis.gc();
		peak = usage();
	}
	sample();
	response.end(JSON.stringify(peak));
}

if (isMainThread) {
	setInterval(sample, 20).unref();
	http.createServer(report).listen(process.env.MEMORY_PROBE_PORT, '127.0.0.1').unref();
}
