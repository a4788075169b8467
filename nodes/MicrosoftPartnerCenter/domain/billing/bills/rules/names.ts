import { Problem, quote } from '../../../../plumbing/common/problem';
import { remembering } from '../../../../plumbing/common/remembering';
import { comparableName, parseCustomer } from '../../../../plumbing/input/customer';
import { asGuid, unwrapPasted } from '../../../../plumbing/input/ids';
import { offerIdOf, parseOffer } from '../../../../plumbing/input/offers';
import { KINDS, type Kind } from '../../lines/kinds';
import { cannotBe } from './cells';
import { CUSTOMER_COLUMNS, PRODUCT_COLUMNS, type Cells, type Column } from './columns';
import { isWithinEdits } from './resemblance';
import { CUSTOMER_FORMS, PRODUCT_FORMS, type Named, type Rule } from './rule';

const EVERYTHING = /^(\*|(all|any|every) ?(customers?|products?|one|body|thing)?)$/;
/** It may mean everything, or nothing. */
const PLACEHOLDER = /^([^\p{L}\p{N}]*|n\/?a|none|tbd|default)$/u;
const KIND_WORDS = new Map<string, Kind>([
	...KINDS.map((kind) => [kind, kind] as const),
	['licence', 'license'],
	['azure plan', 'azure'],
	['azure usage', 'azure'],
	['microsoft azure', 'azure'],
	['azure reservation', 'reservation'],
	['reserved instance', 'reservation'],
]);

const readCustomer = remembering((written): Rule['customer'] => {
	const customer = parseCustomer(written);
	// A number is the customer's in somebody's books, which no invoice has.
	if (!customer.ok || !/[^\d\s.,]/.test(written))
		throw cannotBe('customer', written, "Write the customer's whole ID, its domain or its name.");
	const { id, domain } = customer.value;
	const form = id ? 'id' : domain ? 'domain' : 'name';
	return { form, key: id ?? domain ?? comparableName(written), written };
});

const readProduct = remembering((written): Rule['product'] => {
	const [offer, id] = [parseOffer(written), asGuid(unwrapPasted(written))];
	if (offer.ok) return { form: 'sku', key: offerIdOf(offer.value), written };
	if (id) return { form: 'subscription', key: id, written };
	const name = comparableName(written);
	const word = name.replace(/[^\p{L}\p{N} ]/gu, '').replace(/s$/, '');
	const kind = KIND_WORDS.get(word);
	if (kind) return { form: 'kind', key: kind, written };

	// No name of a product is like these, so the rule would pass every line by.
	const meant = [...KIND_WORDS].find(([one]) => isWithinEdits(one, word, one.length > 5 ? 2 : 1));
	if (meant) throw cannotBe('product', written, `For that kind of product, write ${meant[1]}.`);
	if (/^(?=\S*\d)(cfq|dg7|dzh)\S+|^[0-9a-f]{8}-|^[\d.]+$/.test(name))
		throw cannotBe(
			'product',
			written,
			"Write a whole SKU, such as CFQ7TTC0LDPB:0001, a subscription's whole ID, or a SKU's name.",
		);
	return { form: 'name', key: name, written };
});

/** Where a row names one thing in several columns, the most exact counts. */
function mostExact<Form>(
	cells: Cells,
	columns: readonly Column[],
	forms: readonly Form[],
	read: (written: string) => Named<Form> | undefined,
): Named<Form> | undefined {
	const [best, ...others] = columns
		.flatMap((column) => {
			const written = String(cells[column] ?? '*');
			if (EVERYTHING.test(written.toLowerCase())) return [];
			if (!PLACEHOLDER.test(written.toLowerCase())) return read(written) ?? [];
			throw cannotBe(column, written, 'Leave the cell blank for a rule that holds for all.');
		})
		.sort((one, other) => forms.indexOf(one.form) - forms.indexOf(other.form));
	const rival = others.find(({ form, key }) => form === best.form && key !== best.key);
	if (!rival) return best;
	throw new Problem(
		`it names both ${quote(best.written)} and ${quote(rival.written)} as its ${columns[0]}`,
		"Keep one, or put the other's column in the option 'Ignore Columns'.",
	);
}

export function customerIn(cells: Cells): Rule['customer'] {
	return mostExact(cells, CUSTOMER_COLUMNS, CUSTOMER_FORMS, readCustomer);
}

export function productIn(cells: Cells): Rule['product'] {
	return mostExact(cells, PRODUCT_COLUMNS, PRODUCT_FORMS, readProduct);
}
