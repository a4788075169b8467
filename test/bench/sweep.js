const { fixedWindow, slidingWindow } = require('../simulator/throttle');
const { action, manual, node } = require('../support/workflows');
const { isChosen, sized, table, target, withN8n, withTenant } = require('./harness');

const CUSTOMERS = sized(500, 12);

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

async function measure(tenant, { throttle, floor }, nodesOf) {
	const { simulator, n8n } = tenant;
	simulator.reset();
	simulator.throttle = throttle;
	simulator.api.latency = () => 200;
	const { seconds, rows } = await n8n.run(manual(nodesOf(tenant)));
	const ids = rows('Action').flatMap(
		(row) => row.resourceId ?? row.items?.[0].resourceId ?? row.id ?? [],
	);
	const calls = simulator.api.requests;
	return {
		seconds,
		'x floor': seconds / floor,
		'throttled %': (100 * calls.filter(({ status }) => status === 429).length) / calls.length,
		lost: simulator.data.customers.filter(
			({ usage, isRelated }) => usage && isRelated && !ids.includes(usage.id),
		).length,
		repeated: ids.length - new Set(ids).size,
	};
}

const bySecond = (limit) => ({ throttle: slidingWindow(limit, 1000), floor: CUSTOMERS / limit });

function checkTargets(label, row, timesTheFloor) {
	target(`${label}: time over the floor`, row['x floor'], { atMost: timesTheFloor });
	target(`${label}: per cent throttled`, row['throttled %'], { atMost: 9.99 });
	target(`${label}: rows lost or repeated`, row.lost + row.repeated, { atMost: 0 });
}

async function compare(tenant) {
	const rows = [];
	for (const limit of sized([25, 50], [25])) {
		const contenders = {
			'this node': ourNode,
			'HTTP Request': httpRequestNode({}),
			'HTTP Request, tuned': httpRequestNode({
				batching: { batch: { batchSize: 1, batchInterval: Math.ceil(1050 / limit) } },
			}),
		};
		for (const [name, nodesOf] of Object.entries(contenders))
			rows.push({ limit, node: name, ...(await measure(tenant, bySecond(limit), nodesOf)) });
	}
	table(`Usage of ${CUSTOMERS} customers at 200 ms a call, under a limit of calls a second`, rows);
	for (const row of rows.filter((one) => one.node === 'this node'))
		checkTargets(`limit ${row.limit}`, row, 1.25);
}

async function renewals(tenant) {
	const nodesOf = ({ credentials }) => [
		action('subscription.getAll', { scope: 'allCustomers', returnAll: true }, { credentials }),
	];
	const row = { limit: 25, ...(await measure(tenant, bySecond(25), nodesOf)) };
	table(`Subscriptions of ${CUSTOMERS} customers at 200 ms a call`, [row]);
	checkTargets('subscriptions', row, 1.25);
}

/** Each customer takes two calls. */
async function seatUse(tenant) {
	const nodesOf = ({ credentials }) => [
		action(
			'subscription.getAll',
			{ scope: 'allCustomers', returnAll: true, options: { includeSeatUse: true } },
			{ credentials },
		),
	];
	const calls =
		CUSTOMERS + tenant.simulator.data.customers.filter(({ isRelated }) => isRelated).length;
	const row = {
		limit: 25,
		...(await measure(tenant, { ...bySecond(25), floor: calls / 25 }, nodesOf)),
	};
	table(`Subscriptions of ${CUSTOMERS} customers with seat use, at 200 ms a call`, [row]);
	checkTargets('seat use', row, 1.2);
}

/** 960 calls need a second window, which opens a minute after the first call. */
async function byTheMinute(tenant) {
	const windows = {
		sliding: () => slidingWindow(500, 60_000),
		fixed: () => fixedWindow(500, 60_000, Date.now()),
	};
	const rows = [];
	for (const [minute, throttle] of Object.entries(windows))
		rows.push({ minute, ...(await measure(tenant, { throttle: throttle(), floor: 60 }, ourNode)) });
	table('Usage of 950 customers at 200 ms a call, under 500 calls a minute', rows);
	for (const row of rows) checkTargets(`${row.minute} minute`, row, 1.2);
}

module.exports = () =>
	withN8n({}, async (n8n) => {
		await withTenant(n8n, { customerCount: CUSTOMERS, pageSize: 100 }, async (tenant) => {
			for (const part of [compare, renewals, seatUse].filter(isChosen)) await part(tenant);
		});
		if (isChosen(byTheMinute))
			await withTenant(n8n, { customerCount: sized(950, 12), pageSize: 100 }, byTheMinute);
	});
