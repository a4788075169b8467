const fs = require('node:fs');
const path = require('node:path');

const ROOT = path.join(__dirname, '../..');
const PAGES = [
	'README.md',
	'CHANGELOG.md',
	'CONTRIBUTING.md',
	...fs
		.readdirSync(path.join(ROOT, 'docs'))
		.filter((name) => name.endsWith('.md'))
		.map((name) => `docs/${name}`),
];

const anchorsOf = (file) =>
	[...fs.readFileSync(file, 'utf8').matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
		title
			.toLowerCase()
			.replace(/[^\w -]/g, '')
			.replaceAll(' ', '-'),
	);

test.each(PAGES)('every link in %s leads somewhere', (page) => {
	const file = path.join(ROOT, page);
	const broken = [
		...fs.readFileSync(file, 'utf8').matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g),
	].filter(([, target, anchor]) => {
		const linked = target ? path.join(path.dirname(file), target) : file;
		return !fs.existsSync(linked) || (anchor && !anchorsOf(linked).includes(anchor));
	});
	expect(broken.map(([link]) => link)).toEqual([]);
});

test('the manual names every example', () => {
	const page = fs.readFileSync(path.join(ROOT, 'docs/operations.md'), 'utf8');
	const names = fs
		.readdirSync(path.join(ROOT, 'examples'))
		.map((file) => path.basename(file, '.json'));
	expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});

test("the editor's links to the README lead to a heading", () => {
	const links = ['credentials', 'nodes/MicrosoftPartnerCenter'].flatMap((folder) =>
		fs
			.readdirSync(path.join(ROOT, folder))
			.filter((name) => /\.(ts|json)$/.test(name))
			.flatMap((name) => [
				...fs
					.readFileSync(path.join(ROOT, folder, name), 'utf8')
					.matchAll(/partner-center#([\w-]+)/g),
			]),
	);
	expect(links).toHaveLength(6);
	expect(anchorsOf(path.join(ROOT, 'README.md'))).toEqual(
		expect.arrayContaining(links.map(([, anchor]) => anchor)),
	);
});
