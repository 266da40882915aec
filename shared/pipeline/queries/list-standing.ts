// Whether a book's latest list is final, or would be issued again if the book changed.
import type { HedgeMessage } from "../../messages/hedge-messages.ts";
import type { Store } from "../ports/ports.ts";
import { days } from "../store/curve-tables.ts";
import { fills, fillsOfList } from "../store/hedge-tables.ts";
import { after } from "../store/table.ts";

/** So many days after a list may be held back or withdrawn. */
const DAYS_LOOKED_AT = 100;

export async function hasFills(store: Store, { curve, book, date }: HedgeMessage): Promise<boolean> {
  const [first] = await fills.range(store, curve, { ...fillsOfList(book, date), limit: 1 });
  return first !== undefined;
}

/** Whether its curve has a later close, whose list takes its place. */
export async function isSuperseded(store: Store, { curve, date }: HedgeMessage): Promise<boolean> {
  const later = await days.range(store, curve, { from: after(date), limit: DAYS_LOOKED_AT });
  return later.some(({ zero }) => zero);
}
