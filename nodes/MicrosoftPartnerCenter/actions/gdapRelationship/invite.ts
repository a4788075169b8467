import { describeRelationship } from '../../domain/gdap/accessEnd';
import { invite as inviteCustomer } from '../../domain/gdap/invitation';
import { parseRoles } from '../../domain/gdap/roles';
import { Problem, unwrap } from '../../plumbing/common/problem';
import type { Call } from '../call';
import { optionsField, simplifyField } from '../fields';
import type { Operation } from '../operation';
import { readTenantId, rolesField, simplifyRelationship, tenantField } from './fields';

const MAX_NAME_LENGTH = 50;
const MAX_DAYS = 730;

function readName(call: Call): string {
	const name = call
		.text('name')
		.normalize()
		.replace(/[\u200b\ufeff]/g, '')
		.replace(/\s+/g, ' ')
		.trim();
	if (name && name.length <= MAX_NAME_LENGTH) return name;
	throw new Problem(
		`'Name' has ${name.length} characters, and must have 1 to ${MAX_NAME_LENGTH}`,
		'The customer sees the name, and it must be unique among your relationships.',
	);
}

function readDays(call: Call): number {
	const days = call.wholeNumber('durationDays', 'Duration (Days)', 1);
	if (days <= MAX_DAYS) return days;
	throw new Problem(
		`'Duration (Days)' is ${days}, and a relationship lasts ${MAX_DAYS} days at most`,
		"For longer access, turn on the option 'Auto-Extend'.",
	);
}

export const invite: Operation = {
	effect: 'changes',
	fields: [
		{
			displayName:
				"Any customer can accept a link that is made without the option 'Customer ID'. Add it to keep the link to one.",
			name: 'anyCustomerNotice',
			type: 'notice',
			default: '',
		},
		{
			displayName: 'Name',
			name: 'name',
			type: 'string',
			default: '',
			required: true,
			placeholder: 'e.g. Helpdesk for Contoso 2027',
			description:
				'Up to 50 characters, which the customer sees. With the same name, customer and roles, a second run gives the same invitation.',
		},
		rolesField,
		{
			displayName: 'Duration (Days)',
			name: 'durationDays',
			type: 'number',
			typeOptions: { minValue: 1, maxValue: MAX_DAYS },
			default: MAX_DAYS,
		},
		simplifyField,
		optionsField([
			{
				displayName: 'Auto-Extend',
				name: 'autoExtend',
				type: 'boolean',
				default: false,
				description:
					'Whether it extends itself by 180 days whenever it ends. Not possible with Global Administrator.',
			},
			tenantField,
		]),
	],
	simplify: simplifyRelationship,
	async *run(call) {
		const invitation = {
			name: readName(call),
			roleIds: unwrap(parseRoles(call.value('roles'))),
			durationDays: readDays(call),
			customerId: readTenantId(call, 'options'),
			autoExtend: call.isOn('options.autoExtend', 'Auto-Extend'),
		};
		const { relationship, ...outcome } = await inviteCustomer(call, invitation);
		const { invitationUrl, effects } = outcome;
		const summary = invitationUrl
			? `Send the customer this link: ${invitationUrl}`
			: effects.join(' ');
		yield { ...outcome, ...(await describeRelationship(call.client, relationship)), summary };
	},
};
