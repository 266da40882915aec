// A file of fills, from its rows to the actions that are new, and what to tell the user of them.
import type { FillsRead, GivenFill } from "../../loaders/books/fills.ts";
import type { HedgeMessage } from "../../messages/hedge-messages.ts";
import { counted } from "../../reports/page.ts";
import { zip } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import type { StoredList } from "../queries/trade-list.ts";
import { type FillAction, fillActions } from "./fill.ts";
import { newFillsAmong } from "./new-fills.ts";

/** `actions` has one for each row, and `fresh` those that are not recorded yet. `latest` is the book's latest hedge. */
export async function checkedFills(store: Store, latest: HedgeMessage, { fills, notes }: FillsRead) {
  const actions = await fillActions(store, latest.curve, latest.book, fills);
  const fresh = await newFillsAmong(store, actions);
  return { actions, fresh, notes: [...notes, ...unusedFigureNotes(fills, actions)] };
}

/** Which figures count depends on the instrument, which the file's reader does not know. */
function unusedFigureNotes(given: readonly GivenFill[], actions: readonly FillAction[]): string[] {
  const pairs = zip(given, actions);
  const prices = pairs.filter(([{ price }, action]) => price !== undefined && action.price === undefined).length;
  const amounts = pairs.filter(([{ amount }, { face }]) => amount && amount !== face).length;
  const notes: string[] = [];
  if (prices > 0)
    notes.push(`The price of ${counted(prices, "fill")} is not used, since such an instrument is valued on the curve.`);
  if (amounts > 0)
    notes.push(`The amount of ${counted(amounts, "fill")} is taken for money, and the quantity is used.`);
  return notes;
}

/** None where every fill has a price, or the book has no instrument that a price counts for. */
export function unpricedSentences(latest: HedgeMessage, actions: readonly FillAction[]): string[] {
  const unpriced = actions.filter(({ price, face }) => price === undefined && face !== 0);
  if (unpriced.length === 0 || !latest.tradable?.some(({ price }) => price !== undefined)) return [];
  return [
    `${counted(unpriced.length, "fill")} had no price, and took the list's. --columns "HEADING=price" names a column of prices.`,
  ];
}

/** A fill of nothing, for the latest list. */
export function noFills({ hedge, fills }: StoredList): FillsRead {
  if (fills.some(({ face }) => face !== 0))
    throw new InputError(`The list of ${hedge.date} has fills. To take one back, send its reverse.`);
  const [trade] = hedge.trades;
  if (!trade)
    throw new InputError(
      `The list of ${hedge.date} has no trades. For an earlier one, send a file with a quantity of 0.`,
    );
  return { fills: [{ instrument: trade.instrument, face: 0, listDate: hedge.date }], notes: [] };
}
