import type { INodeProperties } from 'n8n-workflow';

import { DEFAULT_CHECK_MINUTES } from './settings';

export const triggerProperties: INodeProperties[] = [
	{
		displayName: 'Event Names or IDs',
		name: 'events',
		type: 'multiOptions',
		typeOptions: { loadOptionsMethod: 'getEvents' },
		default: [],
		required: true,
		description:
			'The events that start the workflow. Choose from the list, or specify IDs using an <a href="https://docs.n8n.io/code/expressions/">expression</a>.',
	},
	{
		displayName: 'Test With',
		name: 'testWith',
		type: 'options',
		noDataExpression: true,
		options: [
			{
				name: 'Real Event',
				value: 'realEvent',
				description: 'Listen for two minutes, beside any published workflow',
			},
			{
				name: 'Sample Event',
				value: 'sample',
				description: 'Get made-up output of the first chosen event at once',
			},
		],
		default: 'realEvent',
		hint: 'Real events can take 48 hours, and a sample comes at once. A published workflow gets real ones only.',
	},
	{
		displayName: 'Options',
		name: 'options',
		type: 'collection',
		placeholder: 'Add option',
		default: {},
		options: [
			{
				displayName: 'Catch Up',
				name: 'catchUp',
				type: 'boolean',
				default: false,
				description:
					'Whether each check also emits the events that no delivery brought, from the invoice list and the audit log',
				hint: 'Recovers the events that the list marks. Changes that Microsoft makes itself, such as renewals, may be missed.',
			},
			{
				displayName: 'Certificate URL Prefixes',
				name: 'certificateUrlPrefixes',
				type: 'string',
				typeOptions: { rows: 3 },
				default: '',
				placeholder: 'e.g. https://certificates.example.com/partner-center/',
				description:
					"Places besides Microsoft's known ones from which the signer's certificate and its issuers may be fetched, one a line",
			},
			{
				displayName: 'Check Every (Minutes)',
				name: 'checkEveryMinutes',
				type: 'number',
				typeOptions: { minValue: 1, numberPrecision: 0 },
				default: DEFAULT_CHECK_MINUTES,
				description:
					'How often the published trigger checks its registration, mends it, and catches up',
			},
			{
				displayName: 'If Registered Elsewhere',
				name: 'ifRegisteredElsewhere',
				type: 'options',
				options: [
					{
						name: 'Stop',
						value: 'stop',
						description: 'Change nothing, and say who holds the registration',
					},
					{
						name: 'Share',
						value: 'share',
						description:
							'Pass the other system its events, and give the registration back at the end',
					},
					{
						name: 'Replace',
						value: 'replace',
						description: 'Take the registration. The other system gets no more events.',
					},
				],
				default: 'stop',
				description:
					'Partner Center allows one webhook URL. This decides what happens when a system other than this n8n holds it.',
			},
			{
				displayName: 'Include Details',
				name: 'includeDetails',
				type: 'boolean',
				default: false,
				description:
					"Whether to add the changed resource, the customer's name and the audit record to each event",
			},
			{
				displayName: 'Manage Registration',
				name: 'manageRegistration',
				type: 'boolean',
				default: true,
				description:
					"Whether to register this trigger with Partner Center. Without it the trigger only receives, and with 'Catch Up' it then needs no public address.",
			},
			{
				displayName: 'Relay Base URL',
				name: 'relayBaseUrl',
				type: 'string',
				default: '',
				placeholder: 'e.g. http://localhost:5678',
				description:
					'Where n8n reaches itself to pass events between workflows, if it cannot at its public URL',
			},
			{
				displayName: 'Trusted Roots',
				name: 'trustedRoots',
				type: 'string',
				typeOptions: { rows: 4 },
				default: '',
				description: 'Root certificates to trust besides the shipped ones, in PEM form',
			},
		],
	},
];
