import { Problem } from '../../../plumbing/common/problem';

export function cutOff(why: string): Problem {
	return new Problem(
		`A file of the export is cut off or damaged: ${why}`,
		'No lines are returned, because totals would be wrong. Run the node again.',
	);
}
