import { DateTime, Info } from 'luxon';

export const AMBIGUOUS = Symbol('ambiguous');
type IsoText = string | typeof AMBIGUOUS | undefined;

const MAX_LENGTH = 120;
const LANGUAGES = ['en', 'en-GB', 'de', 'fr', 'es', 'it', 'nl', 'pt', 'sv', 'da', 'nb'];
const FILLERS = ['at', 'of', 'the', 'de', 'um', 'uhr', 'à', 'om'];
const ISO_WITH_TIME = /^\d{4}-?\d\d-?\d\dT\d\d[\d:.,]*(Z|[+-][\d:]+)?(\[[\w/+-]+\])?$/;
const TIME =
	/(?:(?<=\d)t|(?<![\d:]))(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?= ?[ap]\.?m\b))(?: ?([ap])\.?m\b\.?)?(?: ?(z|utc?|gmt|[a-z]{1,3}[sde]t)\b)?(?: ?([+-])(\d\d?):?(\d\d)?\b)?/;

/** Names with two meanings, such as CST and IST, are left out. */
const ZONE_HOURS = new Map(
	Object.entries({
		...{ z: 0, ut: 0, utc: 0, gmt: 0, wet: 0, west: 1, cet: 1, cest: 2, eet: 2, eest: 3 },
		...{ est: -5, edt: -4, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
	}),
);

function numbersByName(list: 'months' | 'weekdays'): Map<string, number> {
	const names = LANGUAGES.flatMap((locale) =>
		(['long', 'short'] as const).flatMap((length) =>
			Info[list](length, { locale }).map(
				(name, index) => [name.toLowerCase().replace('.', ''), index + 1] as const,
			),
		),
	);
	return new Map(names);
}

// Made on first use: loading eleven languages would slow n8n's start.
let names: Record<'months' | 'weekdays', Map<string, number>> | undefined;

function pad(number: number | string): string {
	return String(number).padStart(2, '0');
}

/** Unix time in seconds or milliseconds, and a spreadsheet's count of days, from 2000 or so on. */
function fromNumber(text: string): string | undefined {
	const number = Number(text);
	const utc = { zone: 'utc' };
	if (/^\d{8}$/.test(text)) return text;
	if (/^1\d{12}$/.test(text)) return DateTime.fromMillis(number, utc).toISO() ?? undefined;
	if (/^1\d{9}(\.\d+)?$/.test(text)) return DateTime.fromSeconds(number, utc).toISO() ?? undefined;
	if (!(number >= 36_526 && number < 73_051)) return undefined;
	const date = DateTime.utc(1899, 12, 30).plus({ seconds: Math.round(number * 86_400) });
	return (
		(Number.isInteger(number) ? date.toISODate() : date.toISO({ includeOffset: false })) ??
		undefined
	);
}

/** In "9:00-11:00" the second time is an end, and no offset. A zone, seconds, a "T" or "-0500" show that it is one. */
function mayBeSpan([whole, hour, , second, , , zone, sign, offsetHour]: RegExpExecArray): boolean {
	if (sign !== '-' || zone || second || /^t|-\d{4}$/.test(whole)) return false;
	return offsetHour.length === 1 || Number(offsetHour) >= Number(hour);
}

function readTime(match: RegExpExecArray): string | undefined {
	const [, hour, minute = '00', second = '00', fraction = '0', half, zone, sign, ...offset] = match;
	if (half && (Number(hour) < 1 || Number(hour) > 12)) return undefined;
	if (mayBeSpan(match)) return undefined;
	const hours = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : hour;
	const time = `${pad(hours)}:${minute}:${second}.${fraction}`;
	if (sign) return `${time}${sign}${pad(offset[0])}:${offset[1] ?? '00'}`;
	if (!zone) return time;
	const shift = ZONE_HOURS.get(zone);
	return shift === undefined
		? undefined
		: `${time}${shift < 0 ? '-' : '+'}${pad(Math.abs(shift))}:00`;
}

function readNumericDay([first, second, third]: string[]): IsoText {
	if (first.length === 4) return `${first}-${pad(second)}-${pad(third)}`;
	const [smaller, larger] = [Number(first), Number(second)].sort((one, other) => one - other);
	if (third.length === 2 || (larger <= 12 && smaller !== larger)) return AMBIGUOUS;
	return `${third}-${pad(smaller)}-${pad(larger)}`;
}

function readDay(text: string): IsoText {
	names ??= { months: numbersByName('months'), weekdays: numbersByName('weekdays') };
	const tokens =
		text.replace(/(?<=\d)(st|nd|rd|th|er)\b|-feira|[年月日]/g, ' ').match(/\d+|[^\d\s,./-]+/g) ??
		[];
	const numbers = tokens.filter((token) => /^\d/.test(token));
	const words = tokens.filter((token) => !/^\d/.test(token) && !FILLERS.includes(token));
	const month = numbers.length === 2 ? names.months.get(words.pop() ?? '') : undefined;

	let day: IsoText;
	if (month) {
		// A spreadsheet writes 01-Dec-26.
		const [year, dayOfMonth] = numbers[0].length === 4 ? numbers : [...numbers].reverse();
		const isShortYear = year.length === 2;
		day = `${isShortYear ? `20${year}` : year}-${pad(month)}-${pad(dayOfMonth)}`;
	} else if (numbers.length === 3) day = readNumericDay(numbers);
	if (typeof day !== 'string' || words.length === 0) return day;
	// A weekday that does not fit shows that something was mistyped.
	const weekday = names.weekdays.get(words[0]) ?? names.weekdays.get(words[0].slice(0, 3));
	return words.length === 1 && weekday === DateTime.fromISO(day).weekday ? day : undefined;
}

/** Turns each usual spelling that has one meaning into ISO text, which may still name no real day. */
export function toIsoText(text: string): IsoText {
	if (text.length > MAX_LENGTH) return undefined;
	if (ISO_WITH_TIME.test(text)) return text;
	if (/^\d+(\.\d+)?$/.test(text)) return fromNumber(text);

	// Mail headers and JavaScript repeat the offset as a name in brackets.
	const plain = text
		.toLowerCase()
		.replace(/\s+/g, ' ')
		.replace(/(?<=[+-]\d{4}|gmt) \(.*\)$|^(date|sent): /g, '');
	const match = TIME.exec(plain);
	const day = readDay(plain.replace(TIME, ' '));
	if (!match || typeof day !== 'string') return day;
	const time = readTime(match);
	return time && `${day}T${time}`;
}
