// The build writes this file from the output schemas, so a fresh clone is checked without it.
declare module '*/outputFields.json' {
	const fields: object;
	export default fields;
}
