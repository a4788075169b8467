import { customerBills } from '../../domain/billing/bills/bills';
import { NO_LINES_OF_CUSTOMER } from '../../domain/billing/lines/customerLines';
import { asText } from '../../plumbing/common/json';
import type { Operation } from '../operation';
import { billFields } from './billFields';
import { isFirstToAsk, notYetGiven } from './billRequests';
import { readBillSettings } from './billSettings';
import { readBillSource } from './billSource';

export const getBills: Operation = {
	effect: 'reads',
	fields: billFields,
	oneAtATime: true,
	callsNobody: ({ source }) => source === 'file' || source === 'items',
	async *run(call) {
		if (!(await isFirstToAsk(call))) return;
		const settings = await readBillSettings(call);
		const bills = await customerBills({ ...settings, source: await readBillSource(call) });
		if (bills.length === 0) call.notice(NO_LINES_OF_CUSTOMER);
		for (const bill of notYetGiven(call, bills)) {
			const statement = asText(bill.statement);
			yield statement
				? await call.file(bill, {
						bytes: Buffer.from(statement),
						fileName: `${asText(bill.billId)}.html`,
						mimeType: 'text/html',
					})
				: bill;
		}
	},
};
