// A stored book's latest risk, and scenarios on it.

import { USUAL_DECAY } from "../../rates/curves/nelson-siegel.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import type { BookRisk } from "../../rates/hedging/risk-today.ts";
import { DiscountCurve } from "../../rates/pricing/discount-curve.ts";
import { type ScenarioResult, scenarioResultOf } from "../../rates/risk/exposure.ts";
import { type ScenarioSpec, scenarioDates, scenarioOf } from "../../rates/risk/scenarios.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { savedBookOf } from "../store/book-tables.ts";
import { bookPrefix, type LatestRisk, latestHedge, latestRisks, storedBooks } from "../store/hedge-tables.ts";
import { type StoredCurve, storedMarketOn } from "./book-market.ts";

/** Its notes say so if the book could not be valued on its last day. */
export async function latestRiskOf(store: Store, curve: string, book: string): Promise<LatestRisk | undefined> {
  const latest = await latestRisks.get(store, curve, bookPrefix(book));
  const hedge = latest && (await latestHedge(store, curve, book));
  if (!latest || !hedge || hedge.date <= latest.risk.date || hedge.report) return latest;
  const note = `These figures are of ${latest.risk.date}, and there are none of ${hedge.date}. ${hedge.fault ?? ""}`;
  return { ...latest, risk: { ...latest.risk, notes: [note.trim(), ...latest.risk.notes] } };
}

export async function whyNoRisk(store: Store, curve: string, book: string): Promise<string> {
  const hedge = await latestHedge(store, curve, book);
  if (hedge?.report === null) return `Book "${book}" has no risk report. ${hedge.fault}`;
  if (hedge) return `Book "${book}" has no risk report yet. The hedger makes one with the curve's next day.`;
  const saved = await savedBookOf(store, curve, book);
  if (saved?.revision) return `Book "${book}" has no risk report yet. The hedger makes one with its first list.`;
  const known = await storedBooks(store, curve);
  const cure = known.length > 0 ? `It has ${known.join(", ")}.` : "Add one to `books`, and start the pipeline.";
  return `Curve "${curve}" has no book "${book}". ${cure}`;
}

/** The curve as the book reads it, of the last day on or before a date. */
export async function storedBookCurve(stored: StoredCurve, { model, extrapolation }: LatestRisk, date: IsoDate) {
  const market = await storedMarketOn({ ...stored, model }, date);
  if (!market) return undefined;
  return new DiscountCurve(market.filled ?? market.zero, { ...extrapolation, decay: market.decay ?? USUAL_DECAY });
}

export async function scenarioOn(stored: StoredCurve, latest: LatestRisk, spec: ScenarioSpec): Promise<ScenarioResult> {
  const { first, last } = stored.head.screening ?? {};
  const curves = new Map<IsoDate, DiscountCurve | undefined>();
  for (const date of scenarioDates(spec)) {
    if (last && date <= last) curves.set(date, await storedBookCurve(stored, latest, date));
  }
  const { name, shift } = scenarioOf(spec, (date) => curves.get(date));
  if (!shift) throw new InputError(`The scenario ${name} lies outside the curve's days, ${first} to ${last}.`);
  return scenarioResultOf(latest.exposure, name, shift);
}

export function withScenarios(risk: BookRisk, results: readonly ScenarioResult[]): BookRisk {
  const added = (column: Exclude<keyof ScenarioResult, "name">) =>
    results.map((result) => ({ name: result.name, change: result[column] }));
  const { scenarios, liabilities, proposed } = risk;
  return {
    ...risk,
    scenarios: [...scenarios, ...added("held")],
    liabilities: { ...liabilities, scenarios: [...liabilities.scenarios, ...added("liabilities")] },
    proposed: proposed && { ...proposed, scenarios: [...proposed.scenarios, ...added("proposed")] },
  };
}
