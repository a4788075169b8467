// Shows that an install is alive. It is a process of its own because the install blocks its parent.
const started = Date.now();
setInterval(
	() => console.log(`  still working, ${Math.round((Date.now() - started) / 1000)} s`),
	15_000,
);
process.stdin.on('end', () => process.exit()).resume();
