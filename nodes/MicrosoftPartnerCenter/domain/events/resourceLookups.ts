import type { ApiClient } from '../../plumbing/api/client';
import { collect } from '../../plumbing/common/inOrder';
import type { Row } from '../../plumbing/common/json';
import { Problem } from '../../plumbing/common/problem';
import { route } from '../../plumbing/common/urls';
import { getCustomer } from '../reads/customers';
import { listFraudAlerts } from '../reads/fraudAlerts';
import { getInvoice, invoiceRow } from '../reads/invoices';
import { getReferral } from '../reads/referrals';
import { getSubscription } from '../reads/subscriptions';
import { isAtOrOverBudget, listCustomerUsage } from '../reads/usage';
import { getValidationEvent } from '../reads/validationEvents';
import type { Subject } from './catalogue';
import type { EventIds } from './eventIds';

/** Connecting reads a credential, so it happens only for a look-up that needs it. */
export interface Sources {
	partnerCenter(): Promise<ApiClient>;
	/** Absent when the node has no referrals credential. */
	referrals?(): Promise<ApiClient>;
}

type Lookup = (ids: EventIds, sources: Sources) => Promise<Row | null>;

function need(ids: EventIds, name: keyof EventIds): string {
	const id = ids[name];
	if (id) return id;
	throw new Problem(
		`The event names no ${name}`,
		"Look for it in the field 'raw', which has the event as Microsoft sent it.",
	);
}

/** Every request is built from ids. A URL in a payload is never followed. */
export const RESOURCE_LOOKUPS: Partial<Record<Subject, Lookup>> = {
	async subscription(ids, sources) {
		return await getSubscription(await sources.partnerCenter(), {
			customerId: need(ids, 'customerId'),
			subscriptionId: need(ids, 'subscriptionId'),
		});
	},
	async invoice(ids, sources) {
		return invoiceRow(await getInvoice(await sources.partnerCenter(), need(ids, 'invoiceId')));
	},
	async customer(ids, sources) {
		return await getCustomer(await sources.partnerCenter(), need(ids, 'customerId'));
	},
	async validation(ids, sources) {
		return await getValidationEvent(await sources.partnerCenter(), need(ids, 'correlationId'));
	},
	async transfer(ids, sources) {
		const path = route`/v1/customers/${need(ids, 'customerId')}/transfers/${need(ids, 'transferId')}`;
		return await (await sources.partnerCenter()).row({ path });
	},
	async migration(ids, sources) {
		const migrations = route`/v1/customers/${need(ids, 'customerId')}/migrations/newcommerce`;
		const one = ids.scheduleId
			? route`/schedules/${ids.scheduleId}`
			: route`/${need(ids, 'migrationId')}`;
		return await (await sources.partnerCenter()).row({ path: migrations + one });
	},
	async fraud(ids, sources) {
		const filter = { subscriptionId: need(ids, 'subscriptionId') };
		return { fraudEvents: await collect(listFraudAlerts(await sources.partnerCenter(), filter)) };
	},
	async budget(_ids, sources) {
		const usage = await collect(listCustomerUsage(await sources.partnerCenter()));
		return { customers: usage.filter(isAtOrOverBudget) };
	},
	async referral(ids, sources) {
		if (!sources.referrals) {
			throw new Problem(
				'Reading a referral needs the referrals credential',
				'Choose one in the trigger, or use Referral > Get.',
			);
		}
		return await getReferral(await sources.referrals(), need(ids, 'referralId'));
	},
};
