// A model comparison's tables and page.

import { tenorLabel } from "../rates/curves/tenor.ts";
import type { Years } from "../rates/curves/units.ts";
import type { Comparison } from "../rates/evaluation/compare.ts";
import { firstOf } from "../util/collections.ts";
import { lineChart } from "./chart.ts";
import { fixed, type Markup, page, percentage, type Section, tableSection } from "./page.ts";

const TENOR_AXIS = "tenor, years";

/** The tables that have any rows. */
export function comparisonSections(comparison: Comparison): Section[] {
  const sections = [
    inSampleTable(comparison, "yields"),
    inSampleTable(comparison, "returns"),
    likelihoodRatioTable(comparison),
    residualsTable(comparison),
    ...forecastTables(comparison),
    hiddenTenorsTable(comparison),
  ];
  return sections.filter((section) => section.rows.length > 0);
}

export function comparisonPage(title: string, comparison: Comparison): string {
  return page(title, [
    comparisonSections(comparison).map(tableSection),
    residualsChart(comparison),
    forecastCharts(comparison),
  ]);
}

/** Every table and chart by tenor uses the first model's. */
const reportedTenors = ({ rows }: Comparison): Years[] => firstOf(rows).residuals.map(({ tenor }) => tenor);

/** The item for each of the tenors, if there is one. */
function alignTo<Item extends { tenor: Years }>(
  tenors: readonly Years[],
  items: readonly Item[],
): (Item | undefined)[] {
  return tenors.map((tenor) => items.find((item) => item.tenor === tenor));
}

/** The default forecast, and then the models that were scored out of sample. */
function forecastersOf({ rows, defaultForecast }: Comparison) {
  const candidates = [{ model: "default forecast", outOfSample: defaultForecast }, ...rows];
  return candidates.flatMap(({ model, outOfSample }) => (outOfSample ? [{ model, scores: outOfSample }] : []));
}

function inSampleTable({ rows }: Comparison, observes: "yields" | "returns"): Section {
  const ranked = rows.filter((row) => row.observes === observes).sort((a, b) => a.aic - b.aic);
  return {
    title: `In sample, models of ${observes}, by AIC`,
    headings: ["model", "log-likelihood", "parameters", "AIC", "BIC", "median fit (bp)", "converged"],
    rows: ranked.map((row) => [
      row.model,
      fixed(row.logLikelihood, 1),
      row.freeParameters,
      fixed(row.aic, 1),
      fixed(row.bic, 1),
      fixed(row.medianFit, 1),
      row.converged ? "yes" : "no",
    ]),
  };
}

function likelihoodRatioTable({ rows }: Comparison): Section {
  return {
    title: "Likelihood-ratio tests (the p-value is approximate where the nested model lies on a bound)",
    headings: ["model", "against", "statistic", "degrees", "p"],
    rows: rows.flatMap(({ model, likelihoodRatios }) =>
      likelihoodRatios.map((test) => [
        model,
        test.against,
        fixed(test.statistic, 1),
        test.degrees,
        fixed(test.pValue, 4),
      ]),
    ),
  };
}

function residualsTable(comparison: Comparison): Section {
  const tenors = reportedTenors(comparison);
  return {
    title: "Root mean square residual by tenor, in bp",
    headings: ["model", ...tenors.map(tenorLabel)],
    rows: comparison.rows.map(({ model, residuals }) => {
      const cells = alignTo(tenors, residuals).map((residual) => fixed(residual?.rmse, 1));
      return [model, ...cells];
    }),
  };
}

function forecastTables(comparison: Comparison): Section[] {
  const { level } = comparison;
  return level === null ? [] : [forecastScoresTable(comparison, level), forecastsByTenorTable(comparison)];
}

function forecastScoresTable(comparison: Comparison, level: number): Section {
  const { split, refit } = comparison;
  const parameters = refit === "none" ? "one fit before it" : `${refit} refits`;
  const coverage = `in ${percentage(level, 0)} band`;
  return {
    title: `Forecasts from ${split} on, with ${parameters}; ratios are to the random walk`,
    headings: [
      "model",
      "horizon",
      "RMSE (bp)",
      "RMSE ratio",
      "MAE ratio",
      "MAPE ratio",
      "DM",
      "p",
      coverage,
      "log score",
    ],
    rows: forecastersOf(comparison).flatMap(({ model, scores }) =>
      scores.map((score) => [
        model,
        score.horizon,
        fixed(score.rmse, 1),
        fixed(score.rmseRatio, 3),
        fixed(score.maeRatio, 3),
        fixed(score.mapeRatio, 3),
        fixed(score.againstRandomWalk?.statistic, 2),
        fixed(score.againstRandomWalk?.pValue, 3),
        percentage(score.coverage, 1),
        fixed(score.logScore, 2),
      ]),
    ),
  };
}

/** The default forecast is left out: its mean is the random walk's. */
function forecastsByTenorTable(comparison: Comparison): Section {
  const tenors = reportedTenors(comparison);
  return {
    title: "RMSE as a ratio to the random walk's, by tenor",
    headings: ["model", "horizon", ...tenors.map(tenorLabel)],
    rows: comparison.rows.flatMap(({ model, outOfSample }) =>
      (outOfSample ?? []).map(({ horizon, byTenor }) => {
        const cells = alignTo(tenors, byTenor).map((score) => fixed(score?.rmseRatio, 2));
        return [model, horizon, ...cells];
      }),
    ),
  };
}

function hiddenTenorsTable({ rows }: Comparison): Section {
  return {
    title: "Hidden tenors, errors in bp",
    headings: ["model", "tenor", "days", "RMSE", "MAE", "bias", "linear RMSE", "linear MAE", "DM on MAE"],
    rows: rows.flatMap(({ model, hidden }) =>
      (hidden ?? []).map((row) => [
        model,
        tenorLabel(row.tenor),
        row.days,
        fixed(row.rmse, 1),
        fixed(row.mae, 1),
        fixed(row.bias, 1),
        fixed(row.linear.rmse, 1),
        fixed(row.linear.mae, 1),
        fixed(row.againstLinear?.statistic, 1),
      ]),
    ),
  };
}

function residualsChart(comparison: Comparison): Markup {
  const tenors = reportedTenors(comparison);
  const lines = comparison.rows.map(({ model, residuals }) => ({
    name: model,
    y: alignTo(tenors, residuals).map((residual) => residual?.rmse ?? null),
  }));
  return lineChart({ title: "Residuals", xLabel: TENOR_AXIS, yLabel: "root mean square, bp", x: tenors, lines });
}

/** One for each horizon. */
function forecastCharts(comparison: Comparison): Markup[] {
  const tenors = reportedTenors(comparison);
  const forecasters = forecastersOf(comparison);
  return (comparison.defaultForecast ?? []).map(({ horizon }, k) => {
    const lines = forecasters.map(({ model, scores }) => ({
      name: model,
      y: alignTo(tenors, scores[k]!.byTenor).map((score) => score?.rmseRatio ?? null),
    }));
    return lineChart({
      title: `Forecast errors ${horizon} ahead`,
      xLabel: TENOR_AXIS,
      yLabel: "RMSE over the random walk's",
      x: tenors,
      lines,
    });
  });
}
