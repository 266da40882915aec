// Tells the fills of a file that are new from those that are recorded already.
import { digest } from "../../util/digest.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { bookPrefix, fills } from "../store/hedge-tables.ts";
import { within } from "../store/table.ts";
import type { FillAction } from "./fill.ts";

type Identified = FillAction & { readonly id: string };

/**
 * A fill's id is a digest of its content, with the number of equal fills before it in the file. So a file that is sent
 * again, or has grown, counts each fill once. Where the broker numbers the fills, that number is part of the content.
 */
export async function newFillsAmong(store: Store, actions: readonly FillAction[]): Promise<Identified[]> {
  const [first] = actions;
  if (!first) return [];
  const recorded = await fills.range(store, first.curve, within(bookPrefix(first.book)));
  const recordedIds = new Set(recorded.map(({ id }) => id));
  const numbered: FillAction[] = recorded.filter(({ reference }) => reference !== undefined);
  const idOf = numberedDigests();
  const firstReleaseIdOf = numberedDigests();

  return actions.flatMap((action) => {
    const { type, curve, book, date, instrument, face, price, tradeDate, reference } = action;
    const id = idOf({ type, curve, book, date, instrument, face, price, tradeDate, reference });
    const firstReleaseId = firstReleaseIdOf({ type, curve, book, date, instrument, face });
    const wasReadWithoutNumber = price === undefined && recordedIds.has(firstReleaseId);
    if (recordedIds.has(id) || wasReadWithoutNumber || isRepeat(action, numbered, actions)) return [];
    if (reference !== undefined) numbered.push(action);
    return { ...action, id };
  });
}

function numberedDigests(): (content: object) => string {
  const counts = new Map<string, number>();
  return (content) => {
    const hash = digest(content);
    const earlier = counts.get(hash) ?? 0;
    counts.set(hash, earlier + 1);
    return `${hash}-${earlier}`;
  };
}

/** A later list may have claimed the same fill. Some files number their rows from 1, so a number alone says little. */
function isRepeat(action: FillAction, numbered: readonly FillAction[], inFile: readonly FillAction[]): boolean {
  const { reference, instrument, date, face, price } = action;
  const namesakes = numbered.filter((other) => reference !== undefined && other.reference === reference);
  const dealtOn = (fill: FillAction) => fill.tradeDate ?? fill.date;
  const hasSameFigures = (other: FillAction) => other.face === face && other.price === price;
  if (namesakes.some((other) => hasSameFigures(other) && (price !== undefined || dealtOn(other) === dealtOn(action))))
    return true;

  // Rows of one file that share a ticket are its partial fills.
  const isInFile = (other: FillAction) =>
    inFile.some((row) => row.reference === reference && row.face === other.face && row.price === other.price);
  const changed = namesakes.find((other) => other.instrument === instrument && other.date === date && !isInFile(other));
  if (!changed) return false;
  throw new InputError(
    `The fill "${reference}" is recorded with a face of ${changed.face}${changed.price === undefined ? "" : ` at ${changed.price}`}, and now has other figures. ` +
      "Give each partial fill its own identifier. To correct one, send its reverse and the right one under new identifiers.",
  );
}
