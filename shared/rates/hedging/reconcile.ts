// A custodian's holdings against a book's positions.
import type { SecuritySpec } from "../instruments/security-spec.ts";
import type { PositionTerms } from "../portfolio/position-lines.ts";
import { type Identified, identified, matchPositions, summedById } from "../portfolio/position-matching.ts";
import type { Holding } from "../portfolio/positions.ts";
import type { Trade } from "./rebalancing.ts";

/**
 * - `not yet traded`: the custodian has what was held before the latest list.
 * - `kept elsewhere`: a swap or a future, where the file has none of that kind.
 * - `only ours`, `only theirs`: the other side has no such position.
 */
export type Agreement = "agrees" | "not yet traded" | "kept elsewhere" | "differs" | "only ours" | "only theirs";

/** Faces are signed as a holding's are. */
export interface ReconciledRow {
  /** Null where that side has none. */
  id: string | null;
  theirId: string | null;
  ours: number;
  theirs: number;
  /** Theirs less ours. */
  difference: number;
  status: Agreement;
}

/** Files round their faces. */
const FACE_TOLERANCE = 1;

const KINDS: Partial<Record<PositionTerms["type"], Identified["kind"]>> = {
  bond: "bond",
  bill: "bond",
  strip: "bond",
  swap: "swap",
  future: "future",
  "constant-maturity": "other",
};

const undated = ({ instrument, face }: Holding): Identified => ({
  id: instrument,
  kind: "other",
  face,
  coupon: null,
  maturity: null,
  delivery: null,
});

export const isBreak = ({ status }: ReconciledRow): boolean => ["differs", "only ours", "only theirs"].includes(status);

/** `held` are the positions before `changes`: the latest list's trades, or its fills. Cash is not compared. */
export function reconcile(
  held: readonly PositionTerms[],
  changes: readonly Pick<Trade, "instrument" | "face" | "terms">[],
  custodian: readonly (SecuritySpec | Holding)[],
): ReconciledRow[] {
  const before = held.flatMap(({ id, type, face, coupon, maturity, settlement }): Identified[] => {
    const kind = KINDS[type];
    return kind
      ? [{ id, kind, face: face ?? 0, coupon, maturity, delivery: kind === "future" ? settlement : null }]
      : [];
  });
  const traded = changes.map((change) =>
    change.terms ? identified(change.terms.security, change.face) : undated(change),
  );
  const ours = summedById([...before, ...traded]);
  const faceBefore = new Map(summedById(before).map(({ id, face }) => [id, face]));

  const securities = custodian.filter((row) => !("type" in row && row.type === "cash"));
  const theirs = summedById(securities.map((row) => ("type" in row ? identified(row) : undated(row))));
  const matches = matchPositions(ours, theirs);
  const matched = new Set(matches.values());

  const kindsInFile = new Set([...theirs, ...ours.filter(({ id }) => matches.has(id))].map(({ kind }) => kind));
  const rows = ours.map(({ id, kind, face }): ReconciledRow => {
    const row = matches.get(id);
    const theirFace = row?.face ?? 0;
    const equals = (own: number) => Math.abs(theirFace - own) <= FACE_TOLERANCE;
    let status: Agreement = row ? "differs" : "only ours";
    if ((kind === "swap" || kind === "future") && !kindsInFile.has(kind)) status = "kept elsewhere";
    if (equals(faceBefore.get(id) ?? 0)) status = "not yet traded";
    if (equals(face)) status = "agrees";
    return { id, theirId: row?.id ?? null, ours: face, theirs: theirFace, difference: theirFace - face, status };
  });
  const unknown = theirs
    .filter((row) => !matched.has(row) && row.face !== 0)
    .map(
      ({ id, face }): ReconciledRow => ({
        id: null,
        theirId: id,
        ours: 0,
        theirs: face,
        difference: face,
        status: "only theirs",
      }),
    );
  return [...rows, ...unknown];
}
