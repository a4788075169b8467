import { remembering } from '../common/remembering';

/** Headings are alike in any case or spacing. A number or a currency's sign in one means something. */
export const headingKey = remembering((heading) =>
	heading
		.normalize('NFKC')
		.toLowerCase()
		.replace(/[^\p{L}\p{N}\p{Sc}]/gu, ''),
);
