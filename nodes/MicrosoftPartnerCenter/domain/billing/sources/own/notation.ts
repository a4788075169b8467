import { Problem, quote } from '../../../../plumbing/common/problem';
import { DATE_COLUMNS } from './headings';
import {
	isExcelDay,
	isNumericDate,
	meaningsOfAmount,
	meaningsOfDate,
	QUESTIONS,
	type Question,
} from './spellings';

export type Answers = { [Asked in Question]?: (typeof QUESTIONS)[Asked][number] };

const WORDS = {
	decimalMark: {
		option: 'Decimal Mark',
		doubt: 'its mark separates decimals or thousands',
		mix: 'decimal points and decimal commas',
	},
	dateOrder: {
		option: 'Date Order',
		doubt: 'the day or the month comes first',
		mix: 'two orders of day and month',
	},
};
const AS_DOWNLOADED = 'Use the file as you downloaded it, before a spreadsheet has saved it.';

/** A cell that has two meanings, while its file has not shown which. */
export class Undecided {
	constructor(
		readonly question: Question,
		readonly cell: string,
	) {}

	get problem(): Problem {
		const { option, doubt } = WORDS[this.question];
		return new Problem(
			`${this.cell} is ambiguous: no line shows whether ${doubt}`,
			`Choose that in the option '${option}'.`,
		);
	}
}

/** How one file writes its amounts and its dates, as far as its cells have shown. */
export class Notation {
	private readonly known: { [Asked in Question]?: { answer: number; cell?: string } } = {};
	private readonly dateForms = new Map<string, string>();

	constructor(chosen: Answers) {
		for (const question of Object.keys(QUESTIONS) as Question[]) {
			const answer = QUESTIONS[question].findIndex((one) => one === chosen[question]);
			if (answer >= 0) this.known[question] = { answer };
		}
	}

	knows(question: Question): boolean {
		return question in this.known;
	}

	learnFrom(other: Notation, question: Question): void {
		if (other.knows(question)) this.known[question] = other.known[question];
	}

	/** Gives the amount or the day in its plain form. `place` names the row. */
	read(column: string, text: string, place: () => string): string | Undecided {
		const isDate = DATE_COLUMNS.includes(column);
		const question = isDate ? 'dateOrder' : 'decimalMark';
		const cell = (): string => `The '${column}' ${quote(text)} in ${place()}`;
		if (isDate) this.noteDateForm(text, cell);
		const meanings = (isDate ? meaningsOfDate : meaningsOfAmount)(text);
		const [first, second] = meanings;
		if (first === undefined && second === undefined)
			throw new Problem(`${cell()} is not ${isDate ? 'a date' : 'a number'}`, 'Correct that cell.');
		if (first === second) return first as string;
		if (first === undefined || second === undefined)
			this.known[question] ??= { answer: Number(first === undefined), cell: cell() };
		const known = this.known[question];
		if (!known) return new Undecided(question, cell());
		const meaning = meanings[known.answer];
		if (meaning !== undefined) return meaning;
		const { option, mix } = WORDS[question];
		throw known.cell
			? new Problem(
					`The lines mix ${mix}. ${known.cell} has one. ${cell()} has the other`,
					AS_DOWNLOADED,
				)
			: new Problem(
					`${cell()} does not fit the option '${option}'`,
					'Change that option, or remove it.',
				);
	}

	/** Excel turns the dates that fit its own order into numbers, with day and month swapped, and leaves the rest. */
	private noteDateForm(text: string, cell: () => string): void {
		const form = isExcelDay(text) ? 'number' : isNumericDate(text) ? 'text' : undefined;
		if (!form || this.dateForms.has(form)) return;
		if (this.dateForms.set(form, cell()).size === 1) return;
		throw new Problem(
			`A spreadsheet has converted only some dates, and may have swapped their day and month. ${this.dateForms.get('number')} is a number. ${this.dateForms.get('text')} is not`,
			AS_DOWNLOADED,
		);
	}
}
