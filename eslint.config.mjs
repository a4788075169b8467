import path from 'node:path';
import js from '@eslint/js';
import { n8nCommunityNodesPlugin } from '@n8n/eslint-plugin-community-nodes';
import nodesBase from 'eslint-plugin-n8n-nodes-base';
import globals from 'globals';
import ts from 'typescript-eslint';

const SOURCE = ['credentials/**/*.ts', 'nodes/**/*.ts'];

const NODES = path.resolve(import.meta.dirname, 'nodes/MicrosoftPartnerCenter');

/** The folders of the source, from the top down. Those on one line may not import one another. */
const LAYERS = [
	['.'],
	['actions'],
	['trigger/timer'],
	['trigger/lifecycle'],
	['trigger/delivery'],
	['trigger/execution'],
	['trigger'],
	['trigger/state'],
	['trigger/catchUp'],
	['trigger/relay'],
	['trigger/registration', 'trigger/signature'],
	['domain/events', 'domain/billing', 'domain/gdap', 'domain/prices', 'domain/buying'],
	['domain/subscriptions'],
	['domain/reads'],
	['plumbing/writes'],
	['plumbing/n8n'],
	['plumbing/api'],
	['plumbing/input'],
	['plumbing/common'],
];

function layerOf(file) {
	let folder = path.relative(NODES, path.dirname(file));
	while (!LAYERS.flat().includes(folder)) folder = path.dirname(folder);
	return { folder, depth: LAYERS.findIndex((layer) => layer.includes(folder)) };
}

const importsPointDown = {
	create: (context) => ({
		':matches(ImportDeclaration, ExportNamedDeclaration)[source.value=/^\\./]'(node) {
			const from = layerOf(context.filename);
			const to = layerOf(path.resolve(path.dirname(context.filename), node.source.value));
			if (to.folder !== from.folder && to.depth <= from.depth)
				context.report({
					node,
					message: 'Imports point down the list of folders in CONTRIBUTING.md.',
				});
		},
	}),
};

const importDirections = {
	files: ['nodes/**/*.ts'],
	plugins: { layers: { rules: { 'imports-point-down': importsPointDown } } },
	rules: { 'layers/imports-point-down': 'error' },
};

const decidesWithoutN8n = {
	files: [
		'nodes/*/{domain,plumbing}/**/*.ts',
		'nodes/*/trigger/{catchUp,relay,registration,signature}/**/*.ts',
	],
	ignores: ['nodes/*/plumbing/n8n/**'],
	rules: {
		'no-restricted-imports': [
			'error',
			{ patterns: [{ regex: '^n8n-', message: 'Code that decides imports nothing of n8n.' }] },
		],
	},
};

const READINGS_OF_THE_CLOCK = [
	"MemberExpression[object.name='Date'][property.name='now']",
	"NewExpression[callee.name='Date'][arguments.length=0]",
	"CallExpression[callee.object.name='DateTime'][callee.property.name=/^(now|utc|local)$/][arguments.length=0]",
	"MemberExpression[object.name='AbortSignal'][property.name='timeout']",
	'ImportSpecifier[imported.name=/^(systemClock|sleep)$/]',
];

const clockIsHandedIn = {
	files: ['nodes/MicrosoftPartnerCenter/{trigger,plumbing/writes}/**/*.ts'],
	ignores: ['**/thisProcess.ts', '**/signature/**'],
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
	decidesWithoutN8n,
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
