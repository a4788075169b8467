import { costsOf } from '../../domain/prices/costs';
import {
	BY_UPLIFT,
	EXTENDED_TERM_VIEW,
	extendedTermCosts,
	OWN_PRICE,
} from '../../domain/prices/extendedTerm';
import type { ListedPrice, Wanted } from '../../domain/prices/lookUp';
import { PERPETUAL, PriceIndex, priceOn } from '../../domain/prices/lookUp';
import { collectPrices, type PriceList, VIEWS_WITHOUT_FUTURE } from '../../domain/prices/priceList';
import { restOfTermCosts } from '../../domain/prices/restOfTerm';
import { asRow, type Row } from '../../plumbing/common/json';
import { Problem, unwrap } from '../../plumbing/common/problem';
import { lettersOf } from '../../plumbing/common/text';
import { parseCurrency } from '../../plumbing/input/codes';
import { parseDate } from '../../plumbing/input/dates';
import { parseWholeNumber } from '../../plumbing/input/numbers';
import { parseOffer } from '../../plumbing/input/offers';
import type { Call } from '../call';
import { readBillingCycle } from '../termFields';
import { readMarket, readPriceTerm, readView } from './fields';
import type { Product } from './products';

/** All that is asked about a product, but for its term. Times are ISO texts in UTC. */
interface Question extends Pick<Wanted, 'offer' | 'currency'> {
	list: Pick<PriceList, 'market' | 'view'>;
	time: string;
	now: string;
	quantity?: number;
}

type Term = Pick<Wanted, 'termMonths' | 'billingCycle'>;

async function indexOf(call: Call, list: PriceList): Promise<PriceIndex> {
	return await call.shared(JSON.stringify(list), async (client) => {
		const needed = ['TermDuration', 'BillingPlan'];
		return new PriceIndex(
			(await collectPrices(client, list, { needed, isMarketKnown: true })) ?? [],
		);
	});
}

/** A blank date and today's are now, and an expression that finds nothing an error. */
function readTime(value: unknown, now: string): string {
	const date = unwrap(parseDate(value, { label: 'Date', zone: 'utc', edge: 'start' }));
	const time = date?.toUTC().toISO() ?? now;
	const day = time.slice(0, 10);
	if (day === now.slice(0, 10) && time < now) return now;
	if (day.slice(0, 7) >= now.slice(0, 7)) return time;
	throw new Problem(
		`'Date' is ${day}, which is before this month's price list`,
		"For an earlier month, use Price > Get Many with 'Timeline' set to History.",
	);
}

function readQuestion(call: Call, product: Product): Question {
	const options = { date: product.date ?? '', ...asRow(call.value('options', {})) };
	const now = new Date(call.client.settings.clock.now()).toISOString();
	return {
		offer: unwrap(parseOffer(product.offerId)),
		currency: parseCurrency(call.text('options.currency')),
		time: readTime(options.date, now),
		now,
		list: { market: readMarket(call), view: readView(call, 'options.view') },
		quantity:
			'quantity' in options
				? unwrap(parseWholeNumber(options.quantity, 'Quantity', 1))
				: product.quantity,
	};
}

function termOf({ termDuration, billingCycle }: Product): Term {
	// An order of perpetual software has no term.
	const termMonths =
		lettersOf(billingCycle) === 'onetime' && !termDuration
			? PERPETUAL
			: readPriceTerm(termDuration);
	return {
		termMonths,
		billingCycle: termMonths === PERPETUAL ? '' : readBillingCycle(billingCycle),
	};
}

async function lookUp(call: Call, question: Question, term: Term): Promise<ListedPrice> {
	const { list, time, now } = question;
	const current = await indexOf(call, { ...list, timeline: 'current' });
	const needsFuture = time > now && !VIEWS_WITHOUT_FUTURE.includes(list.view);
	const future = needsFuture ? await indexOf(call, { ...list, timeline: 'future' }) : undefined;
	return priceOn({ ...question, ...term }, { current, future }, { time, now });
}

async function extendedTermRow(call: Call, question: Question, isRunning: boolean): Promise<Row> {
	const listed = await indexOf(call, { ...question.list, timeline: 'current' });
	const bases = isRunning ? OWN_PRICE : BY_UPLIFT;
	const found = bases.find((one) => listed.matching({ ...question, ...one }).length > 0);
	const view = isRunning && !found ? EXTENDED_TERM_VIEW : question.list.view;
	const basis = found ?? bases[0];
	const price = await lookUp(call, { ...question, list: { ...question.list, view } }, basis);
	return extendedTermCosts(price, basis, question.quantity ?? 1);
}

export async function priceRowOf(call: Call, product: Product): Promise<Row> {
	const question = readQuestion(call, product);
	const { extendedTerm, addedUntil: lastDay } = product;
	if (extendedTerm) return await extendedTermRow(call, question, extendedTerm === 'running');
	const term = termOf(product);
	const price = await lookUp(call, question, term);
	const [{ quantity }, today] = [question, question.now.slice(0, 10)];
	return {
		...price,
		...(quantity && lastDay && lastDay >= today && term.termMonths !== PERPETUAL
			? restOfTermCosts(price, term.termMonths, { quantity, today, lastDay })
			: costsOf(price, term.termMonths, { ...product, quantity })),
	};
}
