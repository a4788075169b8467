/** Markup of ours. Anything else that stands in it is text. */
export class Html {
	constructor(readonly markup: string) {}
}

type Content = Html | Html[] | string | false | undefined;

function markupOf(content: Content): string {
	if (Array.isArray(content)) return content.map(markupOf).join('');
	if (content instanceof Html) return content.markup;
	return (content || '').replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function markup(parts: TemplateStringsArray, ...contents: Content[]): Html {
	return new Html(parts.map((part, index) => part + markupOf(contents[index])).join(''));
}
