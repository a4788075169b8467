module.exports = () => globalThis.sharedN8n?.stop();
