/** A sliding window in which refused calls count too. It gives the seconds to wait, or 0. */
function slidingWindow(limit, window) {
	const calls = [];
	return (now) => {
		while (calls.length > 0 && calls[0] <= now - window) calls.shift();
		calls.push(now);
		return calls.length > limit ? Math.ceil((calls.at(-limit) + window - now) / 1000) : 0;
	};
}

function tooManyRequests(seconds) {
	return {
		status: 429,
		headers: { 'retry-after': String(seconds) },
		json: { statusCode: 429, message: `Rate limit is exceeded. Try again in ${seconds} seconds.` },
	};
}

module.exports = { slidingWindow, tooManyRequests };
