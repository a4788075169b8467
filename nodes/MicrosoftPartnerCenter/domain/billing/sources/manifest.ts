import type { Endpoint } from '../../../plumbing/api/clouds';
import { asRows, asText, type Row } from '../../../plumbing/common/json';
import { failure, success, type Result } from '../../../plumbing/common/problem';
import { parseUrl } from '../../../plumbing/common/urls';

const AZURE_BLOB_ORIGIN = /^https:\/\/[a-z0-9]+\.blob\.core\.windows\.net$/;

/** The URLs hold the storage signature, which is a secret: they go into no output and no error. */
export function blobUrls(manifest: Row, { cloud, baseUrl }: Endpoint): Result<string[]> {
	const names = asRows(manifest.blobs).flatMap(({ name }) => asText(name) ?? []);
	const announced =
		manifest.blobCount ?? (Array.isArray(manifest.blobs) ? manifest.blobs.length : NaN);
	const hasOddName = names.some((name) => name.split('/').includes('..'));
	if (
		Number(announced) !== new Set(names).size ||
		Number(announced) !== names.length ||
		hasOddName
	) {
		return failure(
			"The export's list of files is incomplete or damaged",
			'Run the node again to start a new export.',
		);
	}
	if (names.length === 0) return success([]);

	const root = parseUrl(asText(manifest.rootDirectory) ?? '');
	const isAllowed =
		cloud === 'custom'
			? root?.origin === parseUrl(baseUrl)?.origin
			: AZURE_BLOB_ORIGIN.test(root?.origin ?? '');
	if (!root || !isAllowed) {
		return failure(
			`The export's files are at ${root?.host ?? 'no address'}, which is not Azure blob storage`,
			"Nothing was fetched. With a custom cloud, they must be at the credential's 'API URL'.",
		);
	}
	const folder = root.origin + root.pathname.replace(/\/+$/, '');
	const signature = (asText(manifest.sasToken) ?? '').replace(/^\?/, '');
	return success(
		names.map(
			(name) => `${folder}/${name.split('/').map(encodeURIComponent).join('/')}?${signature}`,
		),
	);
}
