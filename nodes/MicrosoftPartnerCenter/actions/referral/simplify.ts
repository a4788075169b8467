import { keepOnly } from '../simplify';

export const simplifyReferral = keepOnly(
	'id',
	'name',
	'status',
	'substatus',
	'qualification',
	'direction',
	'customerProfile',
	'details',
	'createdDateTime',
	'updatedDateTime',
	'expirationDateTime',
	'consent',
	'statusReason',
);
