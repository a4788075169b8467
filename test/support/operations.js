const { ROLES } = require('../simulator/data');
const { IDS } = require('../simulator/events');
const { quoteFor } = require('./carts');

/** A call of every operation, and what it must give for the simulator's data: [name, parameters, rows]. */
function everyOperation({ data, eventNames }) {
	const [{ id: relationshipId }] = data.relationships;
	const roles = [ROLES.helpdesk];
	const cart = {
		customerId: data.customers[5].id,
		cartId: "={{ $('cart.create').first().json.cartId }}",
	};
	const [contoso, legacy] = data.customers;
	const customerId = contoso.id;
	const plan = { customerId, subscriptionId: contoso.usage.id.toLowerCase() };
	const licenses = { customerId, subscriptionId: contoso.licenses.id.toLowerCase() };
	const order = { customerId, orderId: contoso.orderId };
	const total = contoso.costs[0] + contoso.costs[1];
	const costs = contoso.costs.map((totalCost) => ({ ...plan, totalCost, currencyCode: 'GBP' }));
	const [invoice] = data.invoices;
	const invoiceId = invoice.id;
	const all = { returnAll: true };
	const hook = { webhookUrl: 'https://tool.example/hook' };
	const event = JSON.stringify({
		EventName: 'create-transfer',
		ResourceUri: `/v1/customers/${customerId}/transfers/${IDS.transfer}`,
	});
	const lines = Array.from({ length: 3 }, (_, index) => ({
		customerId: data.customers[index].id,
		total: index + 0.25,
	}));

	return [
		[
			'auditRecord.getAll',
			{ limit: 1 },
			[{ changes: [{ field: 'quantity', before: 1, after: 2 }] }],
		],
		['cart.create', quoteFor(cart.customerId), [{ total: 390.6, currency: 'USD' }]],
		['cart.get', cart, [{ total: 390.6 }]],
		[
			'cart.checkout',
			{ ...cart, maxTotal: 400, previewInEditor: false },
			[{ applied: true, subscriptionId: expect.any(String) }],
		],
		[
			'customer.get',
			{ customerId },
			[{ id: customerId, customerName: 'Contoso', allowDelegatedAccess: true }],
		],
		[
			'customer.getAll',
			all,
			data.customers.map(({ id, name }) => ({
				customerId: id,
				companyProfile: { companyName: name },
			})),
		],
		['customer.getInvitationLink', {}, [{ url: expect.stringContaining('ResellerRelationship') }]],
		['customer.search', { startsWith: ' müller & ' }, [{ customerName: 'Müller & Söhne' }]],
		[
			'event.getDetails',
			{ event },
			[{ transferId: IDS.transfer, customerName: 'Contoso', resource: { status: 'Completed' } }],
		],
		['fraudAlert.getAll', all, data.fraudAlerts.map(({ eventId }) => ({ eventId, customerId }))],
		[
			'fraudAlert.update',
			{ subscriptionId: IDS.azureSubscription, eventIds: 'fraud-1' },
			[{ eventId: 'fraud-1', eventStatus: 'Investigating' }],
		],
		['gdapRelationship.getAll', {}, [{ relationshipId, customerId, atEnd: 'expires' }]],
		['gdapRelationship.get', { relationshipId }, [{ relationshipId, hasLaterRelationship: false }]],
		[
			'gdapRelationship.invite',
			{ name: 'New', roles, options: { customerId } },
			[{ applied: true, invitationUrl: expect.any(String) }],
		],
		['gdapRelationship.setAutoExtend', { relationshipId }, [{ applied: true, atEnd: 'extends' }]],
		[
			'gdapAssignment.create',
			{ relationshipId, groupId: IDS.assignment, roles },
			[{ applied: true, status: 'active' }],
		],
		['gdapAssignment.getAll', { relationshipId }, [{ groupId: IDS.assignment }]],
		['invoice.download', { invoiceId }, [{ invoiceId, fileName: `${invoiceId}.pdf` }]],
		['invoice.get', { invoiceId }, [{ invoiceId, totalCharges: invoice.totalCharges }]],
		['invoice.getAll', all, data.invoices.map(({ id }) => ({ id }))],
		['invoiceLine.getBilled', { invoiceId, limit: 3 }, lines],
		[
			'invoiceLine.getBills',
			{ invoiceId, defaultMarkup: '10', filters: { customerId } },
			[{ customerId, isComplete: true }],
		],
		[
			'invoiceLine.getTrend',
			{ currencyCode: 'USD', filters: { customerId } },
			[{ customerId, latestDay: '2026-11-28' }],
		],
		['invoiceLine.getUnbilled', { currencyCode: ' usd', limit: 3 }, lines],
		[
			'license.getAll',
			{ customerId },
			[
				{ customerName: 'Contoso', bought: 12, assigned: 9, unassigned: 3 },
				{ bought: 2, unassigned: 0 },
			],
		],
		['order.get', order, [{ ...order, status: 'completed' }]],
		['order.getAll', { customerId }, [order]],
		['price.download', { market: 'US' }, [{ rowCount: 36 }]],
		[
			'price.get',
			{ market: 'US', offerId: contoso.licenses.offerId },
			[{ unitPrice: 64.44, unitPricePerMonth: 5.37 }],
		],
		['price.getAll', { market: 'US', timeline: 'future', limit: 1 }, [{ skuId: '0001' }]],
		[
			'provisioningStatus.getForOrder',
			order,
			[
				{ ...order, status: 'fulfilled', isFinal: true },
				{ status: 'PrefulfillmentPending', isFinal: false },
			],
		],
		[
			'provisioningStatus.getForSubscription',
			licenses,
			[{ ...licenses, status: 'success', quantity: 12, isFinal: true }],
		],
		['referral.get', { referralId: data.referrals[0].id }, [data.referrals[0]]],
		['referral.getAll', all, structuredClone(data.referrals).reverse()],
		[
			'referral.update',
			{ referralId: data.referrals[3].id },
			[{ applied: true, substatus: 'Accepted' }],
		],
		[
			'registration.create',
			{ ...hook, events: ['invoice-ready'] },
			[{ ...hook, webhookEvents: ['invoice-ready'] }],
		],
		[
			'registration.update',
			{ events: ['test-created'] },
			[{ ...hook, webhookEvents: ['test-created'] }],
		],
		[
			'registration.diagnose',
			{},
			[{ check: 'Sign-in', ok: true }, ...Array(11).fill({ check: expect.any(String) })],
		],
		['registration.get', {}, [{ ...hook, isRegistered: true, roster: [] }]],
		['registration.getEventTypes', {}, eventNames.map((eventName) => ({ eventName }))],
		['reseller.getAll', all, [{ resellerId: '4100001' }, { resellerId: '4100002' }]],
		[
			'subscription.changeQuantity',
			{ ...licenses, quantity: 14 },
			[{ applied: false, before: 12, after: 14 }],
		],
		[
			'subscription.setTermEnd',
			{ ...licenses, atTermEnd: 'ends', maxSeats: 12 },
			[{ isPreview: true, before: 'renews', after: 'ends' }],
		],
		['subscription.get', licenses, [{ ...licenses, quantity: 12 }]],
		['subscription.getAll', { customerId }, [licenses, plan]],
		[
			'usageBudget.set',
			{ customerId: legacy.id, amount: 2500.5 },
			[{ customerId: legacy.id, amount: 2500.5 }],
		],
		['usageBudget.get', { customerId }, [{ customerId, amount: 100 }]],
		[
			'usageRecord.getByCustomer',
			{ limit: 2 },
			[
				{ customerId, customerName: 'Contoso', totalCost: total },
				{ customerId: legacy.id, currencyCode: 'EUR' },
			],
		],
		[
			'usageRecord.getByMeter',
			plan,
			costs.map((row, index) => ({ ...row, meterId: `meter-${index}` })),
		],
		[
			'usageRecord.getByResource',
			plan,
			costs.map((row, index) => ({ ...row, resourceName: `disk${index}` })),
		],
		[
			'usageRecord.getBySubscription',
			{ customerId },
			[{ ...plan, customerName: 'Contoso', totalCost: total }],
		],
		[
			'usageRecord.getSummary',
			plan,
			[{ ...plan, totalCost: total, billingStartDate: '2026-12-01T00:00:00+00:00' }],
		],
		['validationEvent.send', {}, [{ correlationId: expect.any(String) }]],
		[
			'validationEvent.get',
			{ correlationId: "={{ $('validationEvent.send').first().json.correlationId }}" },
			[{ callbackUrl: hook.webhookUrl, delivered: false }],
		],
	];
}

module.exports = { everyOperation };
