const fs = require('node:fs');
const path = require('node:path');

const FOLDER = path.join(__dirname, '../../examples');

test.each(fs.readdirSync(FOLDER))(
	'%s has at most 200 characters of expressions in a field, and no Filter with Always Output Data',
	(file) => {
		const { nodes } = JSON.parse(fs.readFileSync(path.join(FOLDER, file), 'utf8'));
		const expressions = [];
		JSON.stringify(nodes, (_, value) => {
			if (typeof value === 'string')
				expressions.push((value.match(/\{\{.*?\}\}/gs) ?? []).join(''));
			return value;
		});
		expect(expressions.filter(({ length }) => length > 200)).toEqual([]);
		expect(
			nodes.filter(({ type, alwaysOutputData }) => type.endsWith('.filter') && alwaysOutputData),
		).toEqual([]);
	},
);

test.each(fs.readdirSync(FOLDER))('%s explains itself', (file) => {
	const { nodes } = JSON.parse(fs.readFileSync(path.join(FOLDER, file), 'utf8'));
	expect(nodes.map(({ type }) => type)).toContain('n8n-nodes-base.stickyNote');
});
