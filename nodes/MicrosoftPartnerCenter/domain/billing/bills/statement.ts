import { monthInWords } from '../../../plumbing/common/days';
import { Html, markup } from '../../../plumbing/common/html';
import { decimalsOf, moneyInWords, type Money } from '../../../plumbing/common/money';
import { unitPriceOf, type BillLine } from './billLine';
import type { Bill } from './bill';
import { periodInWords, whatHappened } from './descriptions';

/** Mail programs drop a style sheet, so it has only what a phone and a printer need. */
const STYLE_SHEET = new Html(
	'@page{margin:18mm}tr{break-inside:avoid}h2{break-after:avoid}' +
		'@media print{html{zoom:.8}body,.page{background:none!important;padding:0!important;border:0!important;max-width:none!important}}' +
		'@media screen and (max-width:520px){body{padding:0!important}.page{padding:24px 16px!important;border-width:4px 0 0!important}.wide{display:none}}',
);
const [INK, MUTED, RULE, ACCENT] = ['#1b2430', '#5b6675', '#e2e6ec', '#1f4e8c'];
const STYLES = {
	body: `margin:0;padding:24px;background:#f3f5f8;color:${INK};font:15px/1.45 'Segoe UI',system-ui,Helvetica,Arial,sans-serif`,
	page: `max-width:680px;margin:0 auto;padding:36px 40px;background:#fff;border:1px solid ${RULE};border-top:4px solid ${ACCENT};overflow-wrap:anywhere`,
	table: 'width:100%;border-collapse:collapse;margin:24px 0 0',
	label: `color:${MUTED};font-size:12px;font-weight:600;letter-spacing:.04em;text-transform:uppercase`,
	note: `color:${MUTED};font-size:13px`,
	party: 'width:50%;padding:0 12px 0 0;vertical-align:top',
	text: `padding:9px 0;border-bottom:1px solid ${RULE};text-align:left;vertical-align:top`,
	figure: `padding:9px 0 9px 16px;border-bottom:1px solid ${RULE};text-align:right;vertical-align:top;white-space:nowrap;font-variant-numeric:tabular-nums`,
	total: `padding:14px 0 0;font-size:18px;font-weight:700`,
};
const MOST_SHOWN_DECIMALS = 4;

function figureOf(amount: Money | undefined, currency: string, mostDecimals = 0): string {
	const least = decimalsOf(currency);
	const digits = {
		minimumFractionDigits: least,
		maximumFractionDigits: Math.max(least, mostDecimals),
	};
	return amount?.toNumber().toLocaleString('en-US', digits).replace('-', '−') ?? '';
}

function partyOf(label: string, [name, ...rest]: string[]): Html {
	return markup`<td style="${STYLES.party}"><div style="${STYLES.label}">${label}</div><div dir="auto" style="font-weight:600">${name}</div>${rest.map((line) => markup`<div dir="auto">${line}</div>`)}</td>`;
}

function rowOf(line: BillLine, currency: string): Html {
	const details = [whatHappened(line), periodInWords(line)].filter(Boolean).join(', ');
	const hasSeats = Boolean(line.seats);
	return markup`<tr><td style="${STYLES.text}"><bdi>${line.name}</bdi><div style="${STYLES.note}">${details.charAt(0).toUpperCase() + details.slice(1)}</div></td>
<td class="wide" style="${STYLES.figure}">${hasSeats && String(line.seats).replace('-', '−')}</td>
<td class="wide" style="${STYLES.figure}">${hasSeats && figureOf(unitPriceOf(line, currency), currency, MOST_SHOWN_DECIMALS)}</td>
<td style="${STYLES.figure}">${figureOf(line.price, currency)}</td></tr>
`;
}

function changesOf({ comparison, currency }: Bill): Html | undefined {
	const { previousPrice, changes } = comparison ?? {};
	if (!previousPrice || !changes) return undefined;
	const rows = changes.map(
		({ description, amount }) =>
			markup`<tr><td style="${STYLES.text}"><bdi>${description}</bdi></td><td style="${STYLES.figure}">${amount.sign > 0 && '+'}${figureOf(amount, currency)}</td></tr>`,
	);
	const last = `Your last bill came to ${moneyInWords(previousPrice, currency)}.`;
	return markup`<h2 style="margin:40px 0 0;font-size:17px">What has changed</h2>
<div style="${STYLES.note}">${rows.length > 0 ? last : `${last} Nothing has changed.`}</div>
<table style="${STYLES.table};margin-top:8px">${rows}</table>`;
}

/** One page for the payer's eyes, so it has no cost, no profit and no rule. A bill without a price has none. */
export function statementOf(
	bill: Bill,
	{ from, month }: { from: string; month?: string },
): string | undefined {
	const { billId, owner, title, reference, currency, lines, price } = bill;
	if (!price) return undefined;
	const heading = month ? `Statement for ${monthInWords(month)}` : 'Statement';
	const sender = from.split(/[\r\n]+/).filter((line) => line.trim());
	const names = [...new Set([owner.customerName ?? title, owner.customerDomain ?? ''])];
	const recipient = [...names.filter(Boolean), ...(reference ? [`Account ${reference}`] : [])];
	const column = (name: string, style: string, kind = ''): Html =>
		markup`<th class="${kind}" style="${style};${STYLES.label}">${name}</th>`;
	return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>${heading}, ${billId}</title><style>${STYLE_SHEET}</style></head>
<body style="${STYLES.body}"><div class="page" style="${STYLES.page}">
<h1 style="margin:0;font-size:24px;color:${ACCENT}">${heading}</h1>
<div style="${STYLES.note}">Number ${billId}</div>
<table role="presentation" style="${STYLES.table}"><tr>${sender.length > 0 && partyOf('From', sender)}${partyOf('For', recipient)}</tr></table>
<table style="${STYLES.table}"><thead><tr>${column('Item', STYLES.text)}${column('Seats', STYLES.figure, 'wide')}${column('Each', STYLES.figure, 'wide')}${column(currency, STYLES.figure)}</tr></thead>
<tbody>${lines.map((line) => rowOf(line, currency))}</tbody></table>
<table style="${STYLES.table};margin:0"><tr><td style="${STYLES.total}">Total before tax</td><td style="${STYLES.total};text-align:right;white-space:nowrap">${figureOf(price, currency)} ${currency}</td></tr></table>
${changesOf(bill)}
</div></body></html>
`.markup;
}
