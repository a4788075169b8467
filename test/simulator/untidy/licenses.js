const { sku } = require('../data');

/** `isPaid` is the truth, which no field of Microsoft's gives. */
const KINDS = [
	() => sku('Power Automate Free', 'FLOW_FREE', { active: 10_000, consumed: 2, isPaid: false }),
	() =>
		sku('Power BI (free)', 'POWER_BI_STANDARD', { active: 1_000_000, consumed: 7, isPaid: false }),
	() => sku('Teams Exploratory', 'TEAMS_EXPLORATORY', { active: 100, consumed: 3, isPaid: false }),
	() => sku('A new free plan', 'NEW_PLAN', { active: 50_000, consumed: 12, isPaid: false }),
	() => sku('Extra File Storage', 'SHAREPOINTSTORAGE', { active: 500, targetType: 'Company' }),
	(random) =>
		sku('Minecraft Education', 'MEE_FACULTY', {
			active: random(20, 40),
			consumed: 11,
			group: 'group2',
		}),
	(random) => sku('Project Plan 3', 'PROJECTPROFESSIONAL', { warning: random(3, 9), consumed: 1 }),
	() => sku('Visio Plan 2', 'VISIOCLIENT', { active: 6, warning: 4, consumed: 5 }),
	() => sku('Intune', 'INTUNE_A', { active: 5, consumed: 8 }),
	() => sku('Defender for Office', 'ATP_ENTERPRISE', { suspended: 15 }),
	() => sku('Microsoft 365 F3', 'SPE_F1', { active: 12_000, consumed: 11_400 }),
];

/** Nearly every tenant has the first two. */
const untidySkus = (index, random) =>
	KINDS.filter((_, place) => place < 2 || place % 4 === index % 4).map((make) => make(random));

module.exports = { untidySkus };
