import { latestRiskOf, scenarioOn, whyNoRisk, withScenarios } from "../../../../shared/pipeline/queries/book-risk.ts";
import { LISTINGS } from "../../../../shared/pipeline/queries/listings.ts";
import { bookKey, hedges } from "../../../../shared/pipeline/store/hedge-tables.ts";
import { pastDayOf, type RiskWithHistory } from "../../../../shared/rates/hedging/risk-today.ts";
import type { ScenarioSpec } from "../../../../shared/rates/risk/scenarios.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import type { PipelineFlags } from "../../options/flags.ts";
import { note } from "../../output/output.ts";
import { requireCurve, withPipeline } from "../../runtime/connect.ts";
import { curveOfBook } from "./stored-book.ts";

export interface StoredRiskFlags extends PipelineFlags {
  readonly curve?: string;
  readonly history?: boolean;
}

export function storedRisk(
  book: string,
  flags: StoredRiskFlags,
  specs: readonly ScenarioSpec[],
): Promise<RiskWithHistory> {
  return withPipeline(flags, { readsOnly: true }, async (pipeline) => {
    const { store } = pipeline;
    const curve = await curveOfBook(pipeline, { book, curve: flags.curve });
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
