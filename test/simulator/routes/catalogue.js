const { CURRENT_AVAILABILITY, PRODUCTS, UNLISTED, plansOf } = require('../catalogue');
const { guid } = require('../data');
const { USER_ONLY, collection, fault } = require('./replies');

const PRODUCTS_PATH = '/v1/customers/:customerId/products';
const ALL = [...Object.values(PRODUCTS), UNLISTED.software];

const RESELLERS = [
	['Adatum Resale', '4100001'],
	['Wide World & Co', '4100002'],
].map(([name, mpnId]) => ({
	id: guid(name),
	name,
	relationshipType: 'is_indirect_cloud_solution_provider_of',
	state: 'Active',
	mpnId,
	location: 'US',
}));

const describeProduct = ({ productId, title }) => ({
	id: productId,
	title,
	productType: { id: productId.startsWith('CFQ7') ? 'OnlineServicesNCE' : 'Software' },
});

const describeSku = ({ skuId, title, isTrial = false, needsAttestation = false, license }) => ({
	dynamicAttributes: { provisioningId: license && guid(license).toUpperCase() },
	id: skuId,
	title,
	isTrial,
	minimumQuantity: 1,
	maximumQuantity: 300,
	attestationProperties: { enforceAttestation: needsAttestation },
});

function availability(product, id, isPurchasable) {
	return {
		id,
		catalogItemId: `${product.productId}:${product.skuId}:${id}`,
		isPurchasable,
		terms: plansOf(product).map(({ term, plan }) => ({ duration: term, billingCycle: plan })),
		product: describeProduct(product),
		sku: describeSku(product),
	};
}

function catalogueRoutes() {
	const ofSku = (reply) => (request) => {
		const { productId, skuId } = request.params;
		const product = [...ALL, UNLISTED.storage].find(
			(one) => one.productId === productId && one.skuId === skuId,
		);
		return product ? reply(product, request) : fault(404, 400018, 'The SKU was not found.');
	};
	// Nonprofit offers are hidden unless they are asked for, and a former availability is still listed.
	const availabilities = (product, { query }) =>
		collection(
			product.segment === 'Charity' && query.targetSegment !== 'nonprofit'
				? []
				: [
						availability(product, 'CFQ7TTC0P0Q1', false),
						availability(product, CURRENT_AVAILABILITY, true),
					],
		);
	const firstSkus = ALL.filter(
		(one, index) => ALL.findIndex(({ productId }) => productId === one.productId) === index,
	);
	return [
		[`GET ${PRODUCTS_PATH}`, () => collection(firstSkus.map(describeProduct))],
		[
			`GET ${PRODUCTS_PATH}/:productId/skus`,
			({ params }) =>
				collection(ALL.filter(({ productId }) => productId === params.productId).map(describeSku)),
		],
		[
			`GET ${PRODUCTS_PATH}/:productId/skus/:skuId`,
			ofSku((product) => ({ json: describeSku(product) })),
		],
		[`GET ${PRODUCTS_PATH}/:productId/skus/:skuId/availabilities`, ofSku(availabilities)],
		['GET /v1/relationships', () => collection(RESELLERS), USER_ONLY],
	];
}

module.exports = { RESELLERS, catalogueRoutes };
