import { Problem, quote } from '../common/problem';
import { unwrapPasted } from './ids';

function parseCode(text: string, length: number, label: string, cure: string): string {
	const code = unwrapPasted(text).toUpperCase();
	if (code.length === length && /^[A-Z]+$/.test(code)) return code;
	throw new Problem(`'${label}' cannot be ${quote(text)}`, cure);
}

export function parseMarket(text: string): string {
	const market = parseCode(text, 2, 'Market', "Use the country's two letters, such as US or DE.");
	return market === 'UK' ? 'GB' : market;
}

export function parseCurrency(text: string): string | undefined {
	return text.trim()
		? parseCode(text, 3, 'Currency', 'Use its three letters, such as EUR.')
		: undefined;
}
