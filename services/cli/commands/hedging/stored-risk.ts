import type { Store } from "../../../../shared/pipeline/ports/ports.ts";
import { latestRiskOf, scenarioOn, whyNoRisk, withScenarios } from "../../../../shared/pipeline/queries/book-risk.ts";
import { LISTINGS } from "../../../../shared/pipeline/queries/listings.ts";
import { bookKey, hedges, storedBooks } from "../../../../shared/pipeline/store/hedge-tables.ts";
import { pastDayOf, type RiskWithHistory } from "../../../../shared/rates/hedging/risk-today.ts";
import type { ScenarioSpec } from "../../../../shared/rates/risk/scenarios.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import type { PipelineFlags } from "../../options/flags.ts";
import { note } from "../../output/output.ts";
import { requireCurve, withPipeline } from "../../runtime/connect.ts";

export interface StoredRiskFlags extends PipelineFlags {
  readonly curve?: string;
  readonly history?: boolean;
}

export function storedRisk(
  book: string,
  flags: StoredRiskFlags,
  specs: readonly ScenarioSpec[],
): Promise<RiskWithHistory> {
  return withPipeline(flags, {}, async ({ store }) => {
    const curve = flags.curve ?? (await curveOfBook(store, book));
    const head = await requireCurve(store, curve);
    const latest = await latestRiskOf(store, curve, book);
    if (!latest) throw new InputError(await whyNoRisk(store, curve, book));
    if (head.settings.simulated) note("note: this curve is simulated.");

    const results = await Promise.all(specs.map((spec) => scenarioOn({ store, curve, head }, latest, spec)));
    const hedge = await hedges.get(store, curve, bookKey(book, latest.risk.date));
    const risk = { ...withScenarios(latest.risk, results), trades: hedge?.trades ?? [] };
    if (!flags.history) return risk;
    const reports = await LISTINGS.risk.rows(store, { curve, head, book });
    return { ...risk, days: reports.flatMap(pastDayOf) };
  });
}

async function curveOfBook(store: Store, book: string): Promise<string> {
  const curves: string[] = [];
  const known = new Set<string>();
  for (const curve of await store.scopes()) {
    const books = await storedBooks(store, curve);
    if (books.includes(book)) curves.push(curve);
    for (const id of books) known.add(id);
  }
  const [only, ...others] = curves;
  if (only !== undefined && others.length === 0) return only;
  if (only !== undefined)
    throw new InputError(`Book "${book}" is on ${curves.join(" and ")}. Choose one with --curve.`);
  const cure = known.size > 0 ? `Choose from ${[...known].join(", ")}.` : "Add it to `books`, and start the pipeline.";
  throw new InputError(`The pipeline has no book "${book}". ${cure}`);
}
