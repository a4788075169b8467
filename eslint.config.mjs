import path from 'node:path';
import js from '@eslint/js';
import { n8nCommunityNodesPlugin } from '@n8n/eslint-plugin-community-nodes';
import nodesBase from 'eslint-plugin-n8n-nodes-base';
import globals from 'globals';
import ts from 'typescript-eslint';

const SOURCE = ['credentials/**/*.ts', 'nodes/**/*.ts'];

/** The folders of the source, from the top down. Those on one line may not import one another. */
const LAYERS = [
	['trigger'],
	['actions', 'pickers'],
	['catchUp'],
	['relay'],
	['registration'],
	['events', 'billing', 'signature', 'gdap', 'prices', 'buying'],
	['subscriptions'],
	['writes'],
	['resources'],
	['host'],
	['api'],
	['input'],
	['common'],
];
const FOLDERS_THAT_KNOW_N8N = ['trigger', 'actions', 'pickers', 'host'];
const POINT_DOWN = 'Imports point down the list of folders in CONTRIBUTING.md.';

const importDirections = LAYERS.flatMap((layer, depth) =>
	layer.map((folder) => {
		const forbidden = LAYERS.slice(0, depth + 1)
			.flat()
			.filter((other) => other !== folder);
		const upwards = {
			regex: `^(\\.\\./)+((${['MicrosoftPartnerCenter[^/]*', ...forbidden].join('|')})(/|$))`,
			message: POINT_DOWN,
		};
		const n8n = { regex: '^n8n-', message: 'Code that decides imports nothing of n8n.' };
		const patterns = FOLDERS_THAT_KNOW_N8N.includes(folder) ? [upwards] : [upwards, n8n];
		return {
			files: [`nodes/MicrosoftPartnerCenter/${folder}/**/*.ts`],
			rules: { 'no-restricted-imports': ['error', { patterns }] },
		};
	}),
);

/** The same inside trigger/, where '' stands for its own files. */
const TRIGGER_LAYERS = ['timer', 'lifecycle', 'delivery', 'execution', '', 'state'];

const triggerDirections = TRIGGER_LAYERS.slice(1).map((folder, depth) => {
	const above = [...TRIGGER_LAYERS.slice(0, depth + 1), 'MicrosoftPartnerCenter[^/]*'];
	const upwards = `^(\\.\\.?/)+(${above.filter(Boolean).join('|')})(/|$)`;
	const patterns = [upwards, ...(above.includes('') ? ['^\\.\\./\\w'] : [])].map((regex) => ({
		regex,
		message: POINT_DOWN,
	}));
	return {
		files: [path.posix.join('nodes/MicrosoftPartnerCenter/trigger', folder, '*.ts')],
		rules: { 'no-restricted-imports': ['error', { patterns }] },
	};
});

const READINGS_OF_THE_CLOCK = [
	"MemberExpression[object.name='Date'][property.name='now']",
	"NewExpression[callee.name='Date'][arguments.length=0]",
	"CallExpression[callee.object.name='DateTime'][callee.property.name=/^(now|utc|local)$/][arguments.length=0]",
	"MemberExpression[object.name='AbortSignal'][property.name='timeout']",
	'ImportSpecifier[imported.name=/^(systemClock|sleep)$/]',
];

const clockIsHandedIn = {
	files: ['nodes/MicrosoftPartnerCenter/{trigger,catchUp,relay,registration,writes}/**/*.ts'],
	ignores: ['**/thisProcess.ts'],
	rules: {
		'no-restricted-syntax': [
			'error',
			{ selector: READINGS_OF_THE_CLOCK.join(', '), message: 'Use the clock that is handed in.' },
		],
	},
};

export default ts.config(
	{ ignores: ['dist', '**/node_modules', 'test/.output'] },
	{ linterOptions: { noInlineConfig: true }, plugins: { 'n8n-nodes-base': nodesBase } },
	{
		files: ['**/*.js', '**/*.mjs'],
		extends: [js.configs.recommended],
		languageOptions: { globals: globals.node },
	},
	{ files: ['test/**/*.js'], languageOptions: { globals: globals.jest } },
	{
		files: SOURCE,
		extends: [js.configs.recommended, ts.configs.recommendedTypeChecked],
		languageOptions: { parserOptions: { projectService: true } },
		rules: {
			'no-console': 'error',
			'@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
		},
	},
	importDirections,
	triggerDirections,
	clockIsHandedIn,
	{ files: [...SOURCE, 'package.json'], extends: [n8nCommunityNodesPlugin.configs.recommended] },
	{
		files: ['package.json'],
		languageOptions: { parser: ts.parser },
		rules: nodesBase.configs.community.rules,
	},
	// The rules switched off below are ones that n8n's own scanner switches off for community nodes.
	{
		files: ['credentials/**/*.ts'],
		rules: {
			...nodesBase.configs.credentials.rules,
			'n8n-nodes-base/cred-class-field-documentation-url-miscased': 'off',
			'n8n-nodes-base/cred-class-field-type-options-password-missing': 'off',
		},
	},
	{
		files: ['nodes/**/*.ts'],
		rules: {
			...nodesBase.configs.nodes.rules,
			'n8n-nodes-base/node-class-description-inputs-wrong-regular-node': 'off',
			'n8n-nodes-base/node-class-description-outputs-wrong': 'off',
		},
	},
);
