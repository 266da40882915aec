// Withdraws the alerts that rested on quotes which were taken back, or on a hedge or a refit that is void.

import type { Alert } from "../../shared/alerts/messages.ts";
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { ParameterVersion } from "../../shared/messages/messages.ts";
import { alertDates, alerts } from "../../shared/pipeline/store/alert-tables.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import type { AlerterTransaction } from "./transaction.ts";

const BOOK_RULES: readonly Alert["rule"][] = ["hedge", "risk"];

export async function withdrawAlerts(
  transaction: AlerterTransaction,
  { from, to }: { readonly from: IsoDate | undefined; readonly to?: IsoDate },
  isVoid: (alert: Alert) => boolean,
  reason: string,
): Promise<void> {
  const stored = await transaction.range(alerts, alertDates(from, to));
  transaction.lifecycle.include(stored);
  for (const { id } of stored.filter(isVoid)) transaction.lifecycle.withdraw(id, `It is void. ${reason}`);
}

export function onVoidRefit(transaction: AlerterTransaction, { id, model, asOf }: ParameterVersion, reason: string) {
  const isOfVersion = ({ rule, parameterVersion, details }: Alert) =>
    rule === "refit" && parameterVersion === id && details.model === model;
  return withdrawAlerts(transaction, { from: asOf, to: asOf }, isOfVersion, reason);
}

/** The book's next hedge may be of an earlier day, and the rules must see it. */
export function onVoidHedge(transaction: AlerterTransaction, { book, date }: HedgeMessage, reason: string) {
  transaction.updateHead({ hedged: transaction.head.hedged.filter(([id]) => id !== book) });
  const isOfBook = ({ rule, details }: Alert) => BOOK_RULES.includes(rule) && details.book === book;
  return withdrawAlerts(transaction, { from: date, to: date }, isOfBook, reason);
}
