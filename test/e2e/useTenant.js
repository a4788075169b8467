const { sharedN8n } = require('../support/n8n');
const { Tenant } = require('../support/tenant');

/** Gives a file a tenant of its own in the shared n8n, cleared after each test. */
function useTenant(receive, options) {
	let tenant;
	beforeAll(async () => {
		tenant = await Tenant.connect(sharedN8n(), options);
		await receive(tenant);
	});
	afterEach(() => tenant.clear());
	afterAll(() => tenant.simulator.stop());
}

module.exports = { useTenant };
