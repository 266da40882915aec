// Tells the fills of a file that are new from those that are recorded already.
import type { Fill } from "../../messages/hedge-messages.ts";
import { daysBetween } from "../../rates/dates/dates.ts";
import { digest } from "../../util/digest.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { recordedFills } from "../store/hedge-tables.ts";
import { type FillAction, LIST_DAYS } from "./fill.ts";

type Identified = FillAction & { readonly id: string };

/** Each recorded fill accounts for one row. So a file that is sent again, or has grown, counts each fill once. */
export async function newFillsAmong(store: Store, actions: readonly FillAction[]): Promise<Identified[]> {
  const [first] = actions;
  if (!first) return [];
  const recorded = await recordedFills(store, first.curve, first.book);
  const unclaimed = new Set<FillAction>(recorded.filter(isRecognisable));
  const fresh = withoutCopies(actions).filter((action) => {
    const known = [...unclaimed].find((other) => isSameFill(action, other));
    return !(known && unclaimed.delete(known));
  });
  for (const action of fresh) checkUnchanged(action, [...unclaimed]);

  const ids = new Set(recorded.map(({ id }) => id));
  return fresh.map((action) => {
    const { type, curve, book, date, instrument, face, price } = action;
    // Without a price it is the first release's id. That release may have sent the fill, and left it unrecorded.
    const hash = digest({ type, curve, book, date, instrument, face, price });
    let count = 0;
    while (ids.has(`${hash}-${count}`)) count++;
    const id = `${hash}-${count}`;
    ids.add(id);
    return { ...action, id };
  });
}

/** The fill that a file has brought under the same identifier. */
export async function recordedAs(store: Store, action: FillAction): Promise<Fill | undefined> {
  const recorded = await recordedFills(store, action.curve, action.book);
  return recorded.find((other) => other.reference === action.reference && isSameFill(action, other));
}

/** A fill that was sent by itself, without an identifier, is no file's row. Those have a digest and a count as their id. */
const isRecognisable = ({ id, reference }: Fill): boolean => reference !== undefined || /^\w+-\d+$/.test(id);

/** A priced row that a file repeats under one identifier is one fill. */
function withoutCopies(actions: readonly FillAction[]): FillAction[] {
  const isCopy = (action: FillAction, i: number) =>
    action.reference !== undefined &&
    action.price !== undefined &&
    actions.slice(0, i).some((earlier) => isSameFill(action, earlier));
  return actions.filter((action, i) => !isCopy(action, i));
}

/** Each list has its own name for a new swap, with that day's maturity and rate. */
const nameOf = ({ instrument }: FillAction): string => instrument.replace(/^(swap:\S+) \d{4}-.*%$/, "$1");

function isSameFill(action: FillAction, other: FillAction): boolean {
  if (action.face !== other.face || action.price !== other.price) return false;
  // The first release read neither prices nor identifiers.
  const wasReadWithoutNumber = other.reference === undefined && other.price === undefined;
  const isNumberedAlike = action.reference === other.reference || wasReadWithoutNumber;
  const isOfOneInstrument =
    action.date === other.date ? action.instrument === other.instrument : nameOf(action) === nameOf(other);
  if (!isNumberedAlike || !isOfOneInstrument) return false;
  if (action.tradeDate && other.tradeDate) return action.tradeDate === other.tradeDate;
  // A row without a date goes to the latest list, which may be a newer one by now.
  const isRecent = Math.abs(daysBetween(action.date, other.date)) <= LIST_DAYS;
  return action.date === other.date || (action.price !== undefined && isRecent);
}

/** Some files number their rows from 1 each day, so a number alone says little. */
function checkUnchanged(action: FillAction, others: readonly FillAction[]): void {
  const { reference, instrument, date, tradeDate } = action;
  if (reference === undefined) return;
  const changed = others.find(
    (other) =>
      other.reference === reference &&
      other.price !== undefined &&
      other.instrument === instrument &&
      other.date === date &&
      other.tradeDate === tradeDate,
  );
  if (!changed) return;
  throw new InputError(
    `The fill "${reference}" is recorded with a face of ${changed.face} at ${changed.price}, and now has other figures. ` +
      "Give each partial fill its own identifier. To correct one, send its reverse and the right one under new identifiers.",
  );
}
