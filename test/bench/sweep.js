const { slidingWindow } = require('../simulator/throttle');
const { action, manual, node } = require('../support/workflows');
const { table, target, withN8n, withTenant } = require('./harness');

const CUSTOMERS = 500;

const ourNode = ({ credentials }) => [
	action(
		'usageRecord.getBySubscription',
		{ scope: 'allCustomers', returnAll: true },
		{ credentials },
	),
];

/** It continues on failure, or the first 429 would lose every row. */
const httpRequestNode =
	(options) =>
	({ credentials, simulator }) => [
		action('customer.getAll', { returnAll: true }, { credentials, name: 'Customers' }),
		node(
			'Action',
			'n8n-nodes-base.httpRequest',
			{
				url: `=${simulator.api.url}/v1/customers/{{ $json.id }}/subscriptions/usagerecords`,
				authentication: 'predefinedCredentialType',
				nodeCredentialType: 'microsoftPartnerCenterOAuth2Api',
				options,
			},
			{ typeVersion: 4.2, credentials, onError: 'continueRegularOutput' },
		),
	];

async function measure(tenant, limit, nodesOf) {
	const { simulator, n8n } = tenant;
	simulator.reset();
	simulator.throttle = slidingWindow(limit, 1000);
	simulator.api.latency = () => 200;
	const { seconds, rows } = await n8n.run(manual(nodesOf(tenant)));
	const ids = rows('Action').flatMap((row) => row.resourceId ?? row.items?.[0].resourceId ?? []);
	const calls = simulator.api.requests;
	return {
		seconds,
		'x floor': seconds / (CUSTOMERS / limit),
		'throttled %': (100 * calls.filter(({ status }) => status === 429).length) / calls.length,
		lost: simulator.data.customers.filter(({ usage }) => !ids.includes(usage.id)).length,
		repeated: ids.length - new Set(ids).size,
	};
}

async function compare(tenant) {
	const rows = [];
	for (const limit of [10, 25, 50]) {
		const contenders = {
			'this node': ourNode,
			'HTTP Request': httpRequestNode({}),
			'HTTP Request, tuned': httpRequestNode({
				batching: { batch: { batchSize: 1, batchInterval: Math.ceil(1050 / limit) } },
			}),
		};
		for (const [name, nodesOf] of Object.entries(contenders))
			rows.push({ limit, node: name, ...(await measure(tenant, limit, nodesOf)) });
	}
	table(`Usage of ${CUSTOMERS} customers at 200 ms a call, under a limit of calls a second`, rows);
	for (const row of rows.filter((one) => one.node === 'this node')) {
		target(`limit ${row.limit}: time over the floor`, row['x floor'], { atMost: 1.25 });
		target(`limit ${row.limit}: per cent throttled`, row['throttled %'], { atMost: 9.99 });
		target(`limit ${row.limit}: rows lost or repeated`, row.lost + row.repeated, { atMost: 0 });
	}
}

module.exports = () =>
	withN8n({}, (n8n) => withTenant(n8n, { customerCount: CUSTOMERS, pageSize: 100 }, compare));
