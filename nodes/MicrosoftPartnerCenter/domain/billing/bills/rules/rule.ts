import type { Money } from '../../../../plumbing/common/money';
import type { BillingPlan } from '../charge';

export type Price =
	| { by: 'markup' | 'margin' | 'retailMarkup'; percent: number }
	| { by: 'monthlyPrice'; amount: Money };

/** What a cell names. Two cells name the same when their keys are equal. */
export interface Named<Form> {
	form: Form;
	key: string;
	written: string;
}

/** Each with the most exact first. */
export const CUSTOMER_FORMS = ['id', 'domain', 'name'] as const;
export const PRODUCT_FORMS = ['subscription', 'sku', 'name', 'kind'] as const;

/** What is missing matches everything. */
export interface Rule {
	/** Where its user finds it, for an error. */
	row: string;
	/** What it says, for a bill. It does not change when rows move. */
	words: string;
	customer?: Named<(typeof CUSTOMER_FORMS)[number]>;
	product?: Named<(typeof PRODUCT_FORMS)[number]>;
	reseller?: string;
	termMonths?: number;
	billingPlan?: BillingPlan;
	from?: string;
	to?: string;
	termsFrom?: string;
	/** Those that its sign can stand for. */
	currencies?: string[];
	reference?: string;
	price?: Price;
	/** A row with both a price and a fee makes two rules. */
	fee?: Fee;
}

export interface Fee {
	amount: Money;
	description: string;
	/** As the row has it, for a customer who is on no line. */
	customerName?: string;
}

export function defaultRule(percent: number): Rule {
	return {
		row: "'Default Markup'",
		words: `Default Markup ${percent}%`,
		price: { by: 'markup', percent },
	};
}
