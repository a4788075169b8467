const { sharedN8n } = require('../support/n8n');
const { Tenant } = require('../support/tenant');

/** Gives a file a tenant of its own in the shared n8n, cleared after each test. */
function useTenant(receive) {
	let tenant;
	beforeAll(async () => {
		tenant = await Tenant.connect(sharedN8n());
		await receive(tenant);
	});
	afterEach(() => tenant.clear());
	afterAll(() => tenant.simulator.stop());
}

module.exports = { useTenant };
