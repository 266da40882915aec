// Bills jump on their own, on a debt ceiling or at a year's end, and that says little about the rest of the curve.
import type { Years } from "../../rates/curves/units.ts";
import { DEFAULT_MINIMUM_MOVE } from "./large-move.ts";
import { type Move, multipleOf, type SegmentMove, segmentOf } from "./moves.ts";

const LONGEST_BILL: Years = 1;
/** About nineteen days in twenty stay within this multiple of the expected move. */
const ORDINARY_MULTIPLE = 2;

function isUnusual(segment: SegmentMove | null): boolean {
  return segment !== null && multipleOf(segment) > ORDINARY_MULTIPLE && segment.size >= DEFAULT_MINIMUM_MOVE;
}

/** The bills moved while the longer tenors had an ordinary day, or there are no longer tenors. */
export function isInBillsAlone(move: Move): boolean {
  const bills = segmentOf(move, (tenor) => tenor <= LONGEST_BILL);
  const longer = segmentOf(move, (tenor) => tenor > LONGEST_BILL);
  if (!longer) return true;
  return isUnusual(bills) && !isUnusual(longer);
}
