// Whether recorded fills can be taken back, and what that does to the latest list.
import type { Fill, FillUndo, HedgeMessage } from "../../messages/hedge-messages.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { fillKey, fills, fillsOfList, latestHedge, newFills, type StoredFill } from "../store/hedge-tables.ts";

/** A fill that is sent again after its undo has the same id, and is another fill. */
export const isUndoneBy = (undo: FillUndo, fill: Fill): boolean =>
  undo.book === fill.book && undo.fills.includes(fill.id) && Date.parse(fill.at) <= Date.parse(undo.at);

/**
 * The latest list, if it has counted some of these fills and so must be made again without them. Throws an InputError
 * if an earlier list has counted one, or the latest has been traded on.
 */
export async function listRestingOn(
  store: Store,
  curve: string,
  book: string,
  undone: readonly StoredFill[],
): Promise<HedgeMessage | undefined> {
  const isUncounted = await newFills.has(store, curve, undone.map(fillKey));
  const counted = undone.filter((_, i) => !isUncounted[i]);
  const [first] = counted;
  if (!first) return undefined;

  const latest = await latestHedge(store, curve, book);
  const reverse = "Record its reverse: the same fill with the other side, for the same list, under a new identifier.";
  const old = counted.find(({ id }) => !latest?.fills.includes(id));
  if (old || !latest) {
    const { instrument, date } = old ?? first;
    throw new InputError(`Several lists have counted the fill of ${instrument} for the list of ${date}. ${reverse}`);
  }
  const ofLatest = await fills.range(store, curve, fillsOfList(book, latest.date));
  if (ofLatest.some((fill) => !undone.some(({ id }) => id === fill.id))) {
    throw new InputError(
      `The list of ${latest.date} has counted the fill of ${first.instrument}, and has fills of its own. ${reverse}`,
    );
  }
  return latest;
}
