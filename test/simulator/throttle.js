/** A sliding window in which refused calls count too. It gives the seconds to wait, or 0. */
function slidingWindow(limit, window) {
	const calls = [];
	return (now) => {
		while (calls.length > 0 && calls[0] <= now - window) calls.shift();
		calls.push(now);
		return calls.length > limit ? Math.ceil((calls.at(-limit) + window - now) / 1000) : 0;
	};
}

/** A window that begins anew at each multiple of its length after `origin`. */
function fixedWindow(limit, window, origin = 0) {
	let [current, count] = [undefined, 0];
	return (now) => {
		const number = Math.floor((now - origin) / window);
		[current, count] = [number, number === current ? count + 1 : 1];
		return count > limit ? Math.ceil((origin + (number + 1) * window - now) / 1000) : 0;
	};
}

function tooManyRequests(seconds) {
	return {
		status: 429,
		headers: { 'retry-after': String(seconds) },
		json: { statusCode: 429, message: `Rate limit is exceeded. Try again in ${seconds} seconds.` },
	};
}

module.exports = { fixedWindow, slidingWindow, tooManyRequests };
