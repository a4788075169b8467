const { execFileSync } = require('node:child_process');
const { X509Certificate } = require('node:crypto');
const { cp, readdir, readFile, rm, writeFile } = require('node:fs/promises');
const { rootCertificates } = require('node:tls');
const { dest, series, src } = require('gulp');

const ROOTS_FILE = 'nodes/MicrosoftPartnerCenter/trigger/signature/roots.ts';
const SCHEMAS = 'nodes/MicrosoftPartnerCenter/__schema__/v1.0.0';
const OUTPUT_FIELDS = 'nodes/MicrosoftPartnerCenter/actions/outputFields.json';
const ROOT_NAMES = ['DigiCert Global Root G2', 'Microsoft RSA Root Certificate Authority 2017'];

function clean() {
	return rm('dist', { recursive: true, force: true });
}

async function compile() {
	execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], { stdio: 'inherit' });
}

/** 'Fields to Include' offers the fields of each output schema, and a node may not read files as it runs. */
async function outputFields() {
	const fields = {};
	for (const file of (await readdir(SCHEMAS, { recursive: true })).sort()) {
		const [, resource, operation] = /^(\w+)[\\/]((?:get|search)\w*)\.json$/.exec(file) ?? [];
		if (resource)
			fields[`${resource}.${operation}`] = Object.keys(
				JSON.parse(await readFile(`${SCHEMAS}/${file}`, 'utf8')).properties,
			);
	}
	await writeFile(OUTPUT_FIELDS, JSON.stringify(fields));
}

function assets() {
	return src(['icons/*.svg', 'nodes/**/*.json'], { base: '.' }).pipe(dest('dist'));
}

/** The editor asks for the schemas of a node's exact version, and the versions' outputs are alike. */
function schemas() {
	const folder = 'dist/nodes/MicrosoftPartnerCenter/__schema__';
	return cp(`${folder}/v1.0.0`, `${folder}/v1.1.0`, { recursive: true });
}

/** Verified nodes may not import `tls`, so the roots are copied out of Node's store ahead of time. */
function roots() {
	const entries = ROOT_NAMES.map((name) => {
		const pem = rootCertificates.find(
			(candidate) => new X509Certificate(candidate).toLegacyObject().subject.CN === name,
		);
		if (!pem) throw new Error(`This Node's root store has no "${name}".`);
		return `\t// ${name}\n\t\`${pem}\`,\n`;
	});
	return writeFile(
		ROOTS_FILE,
		"// Generated from Node's root store by `npx gulp roots`.\n" +
			`export const SHIPPED_ROOTS: readonly string[] = [\n${entries.join('')}];\n`,
	);
}

module.exports = {
	build: series(clean, outputFields, compile, assets, schemas),
	outputFields,
	roots,
};
