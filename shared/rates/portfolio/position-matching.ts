// Which of our positions is which row of a custodian's file. The two sides seldom name a swap or a future alike.
import { leastBy, total } from "../../math/statistics.ts";
import { firstOf, groupBy } from "../../util/collections.ts";
import type { Percent } from "../curves/units.ts";
import { addMonths, daysBetween, type IsoDate, monthOf, yearsBetween } from "../dates/dates.ts";
import { MONTHS_PER_YEAR } from "../dates/year-lengths.ts";
import { faceOf, type SecuritySpec } from "../instruments/security-spec.ts";

export interface Identified {
  readonly id: string;
  readonly kind: "bond" | "swap" | "future" | "other";
  readonly face: number;
  /** A bond's, a future's bond's, or a swap's fixed rate. */
  readonly coupon: Percent | null;
  readonly maturity: IsoDate | null;
  /** Of a future. */
  readonly delivery: IsoDate | null;
}

/** A swap may have been dealt some days after its list, and at another rate. */
const SWAP_DAYS_APART = 10;
const SWAP_RATES_APART: Percent = 0.25;
/** As a share of the term of a future's bond, for which one side may have a stand-in. */
const TERMS_APART = 0.25;

export function identified(spec: SecuritySpec, face = faceOf(spec)): Identified {
  const { id } = spec;
  if (spec.type === "cash") return { id, kind: "other", face, coupon: null, maturity: null, delivery: null };
  if (spec.type === "swap") {
    const fromTenor = spec.start && spec.tenor ? addMonths(spec.start, Math.round(MONTHS_PER_YEAR * spec.tenor)) : null;
    const coupon = spec.rate === "par" ? null : spec.rate;
    return { id, kind: "swap", face, coupon, maturity: spec.maturity ?? fromTenor, delivery: null };
  }
  const { coupon, maturity } = spec;
  if (spec.type === "future") return { id, kind: "future", face, coupon, maturity, delivery: spec.delivery };
  return { id, kind: "bond", face, coupon, maturity, delivery: null };
}

/** Rows of one id become one. */
export function summedById(rows: readonly Identified[]): Identified[] {
  const groups = groupBy(rows, ({ id }) => id).values();
  return Array.from(groups, (lots) => ({ ...firstOf(lots), face: total(lots.map(({ face }) => face)) }));
}

/** By our id: the row of the same id, or else the nearest of the same terms. No row is used twice. */
export function matchPositions(ours: readonly Identified[], theirs: readonly Identified[]): Map<string, Identified> {
  const unmatched = new Map(theirs.map((row) => [row.id, row]));
  const matches = new Map<string, Identified>();
  const pair = (own: Identified, row: Identified) => {
    matches.set(own.id, row);
    unmatched.delete(row.id);
  };
  for (const own of ours) {
    const row = unmatched.get(own.id);
    if (row) pair(own, row);
  }
  for (const own of ours.filter(({ id }) => !matches.has(id))) {
    const alike = [...unmatched.values()].filter((row) => distance(own, row) <= 1);
    if (alike.length > 0)
      pair(
        own,
        leastBy(alike, (row) => distance(own, row) + Number(row.face !== own.face)),
      );
  }
  return matches;
}

/** Up to 1 they may be the same contract. */
function distance(own: Identified, row: Identified): number {
  const apart = Number.POSITIVE_INFINITY;
  if (own.kind !== row.kind || !own.maturity || !row.maturity || own.coupon === null || row.coupon === null)
    return apart;
  if (own.kind === "bond") return own.coupon === row.coupon && own.maturity === row.maturity ? 0 : apart;
  if (own.kind === "swap") {
    if (own.face * row.face < 0) return apart;
    const days = Math.abs(daysBetween(own.maturity, row.maturity)) / SWAP_DAYS_APART;
    return Math.max(days, Math.abs(own.coupon - row.coupon) / SWAP_RATES_APART);
  }
  if (!own.delivery || !row.delivery || monthOf(own.delivery) !== monthOf(row.delivery)) return apart;
  return Math.abs(yearsBetween(own.maturity, row.maturity)) / yearsBetween(own.delivery, own.maturity) / TERMS_APART;
}
