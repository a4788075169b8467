const { sharedN8n } = require('../support/n8n');
const { Tenant } = require('../support/tenant');

const n8n = () =>
	process.env.IS_MUTATING ? new (require('../mutation/withoutN8n').WithoutN8n)() : sharedN8n();

/** Gives a file a tenant of its own in the shared n8n, cleared after each test. */
function useTenant(receive, options) {
	let tenant;
	beforeAll(async () => {
		tenant = await Tenant.connect(n8n(), options);
		await receive(tenant);
	});
	afterEach(() => tenant.clear());
	afterAll(() => tenant.simulator.stop());
}

module.exports = { useTenant };
