// What happens to a day between its publication and the models: choice of tenors, guards, bootstrap.

import type { IsoDate } from "../dates/dates.ts";
import { bootstrap, toZeroCurve } from "./bootstrap.ts";
import { keepTenors, type QuotedCurve, rateAt, type SetAsideQuote, withConvention, type ZeroCurve } from "./curve.ts";
import type { GuardMemory } from "./guards/memory.ts";
import { screen } from "./guards/screen.ts";
import { isAmong } from "./tenor.ts";
import type { Years } from "./units.ts";

export type { GuardMemory };

export interface PrepareOptions {
  /** Use only these; null or absent for all. */
  readonly tenors?: readonly Years[] | null | undefined;
  readonly guards: boolean;
}

/** Why a day gives the models nothing. */
interface Skip {
  /** The guards held the day back, and a release would let it through. */
  readonly held: boolean;
  readonly reason: string;
}

export interface PreparedDay {
  /** Plain JSON, to be handed to the next day. */
  readonly memory: GuardMemory | null;
  /** Null when the day is skipped. */
  readonly zero: ZeroCurve | null;
  readonly skipped?: Skip;
  readonly setAside: SetAsideQuote[];
}

/** `refused` are the quotes that the guards have already taken out of `quoted`. */
function bootstrapDay(memory: GuardMemory | null, quoted: QuotedCurve, refused: SetAsideQuote[] = []): PreparedDay {
  const { zero, setAside: unsolved } = bootstrap(quoted);
  const setAside = [...refused, ...unsolved].sort((a, b) => a.tenor - b.tenor);
  if (zero.tenors.length > 0) return { memory, zero, setAside };

  const reason = setAside.length > 0 ? "no quote gives a zero rate" : "there is no quote at the chosen tenors";
  return { memory, zero: null, skipped: { held: false, reason }, setAside };
}

/** Never throws. Days must come in date order, each with the memory that the day before returned. */
export function prepareDay(
  memory: GuardMemory | null,
  quoted: QuotedCurve,
  { tenors, guards, released = false }: PrepareOptions & { readonly released?: boolean | undefined },
): PreparedDay {
  const chosen = tenors ? keepTenors(quoted, (tenor) => isAmong(tenors, tenor)) : quoted;
  if (!guards) return bootstrapDay(null, chosen);

  // The guards see rates before the bootstrap, which would spread one bad par quote over every longer tenor.
  const rates = chosen.convention.quote === "discount" ? toZeroCurve(chosen) : chosen;
  if (rates.tenors.length === 0) return bootstrapDay(memory, chosen);

  const verdict = screen(memory, rates, released);
  if (verdict.kind === "held") {
    return { memory: verdict.memory, zero: null, skipped: { held: true, reason: verdict.reason }, setAside: [] };
  }

  const { refused } = verdict;
  const setAside = [...refused].map(([tenor, reason]) => ({ tenor, rate: rateAt(chosen, tenor)!, reason }));
  const accepted = refused.size === 0 ? chosen : keepTenors(chosen, (tenor) => !refused.has(tenor));
  return bootstrapDay(verdict.memory, accepted, setAside);
}

/** A whole history, in date order. */
export function prepareDays(
  curves: readonly QuotedCurve[],
  options: PrepareOptions,
): (PreparedDay & { readonly date: IsoDate })[] {
  let memory: GuardMemory | null = null;
  return curves.map((quoted) => {
    const day = prepareDay(memory, quoted, options);
    memory = day.memory;
    const zero = day.zero && withConvention(day.zero, quoted.convention);
    const dated = { date: quoted.date, memory, zero, setAside: day.setAside };
    return day.skipped ? { ...dated, skipped: day.skipped } : dated;
  });
}

/** An observation after the guards and the bootstrap. */
export interface Day {
  readonly date: IsoDate;
  readonly observation: string;
  /** Null when the day is skipped. */
  readonly zero: ZeroCurve | null;
  readonly skipped?: Skip;
  readonly setAside?: readonly SetAsideQuote[];
}
