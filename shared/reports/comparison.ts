import { tenorLabel } from "../rates/curves/tenor.ts";
import type { Comparison } from "../rates/evaluation/compare.ts";
import { lineChart } from "./chart.ts";
import { fixed, page, type Section, tableSection } from "./page.ts";

const forecastersOf = ({ rows, defaultForecast }: Comparison) =>
  [{ model: "default forecast", outOfSample: defaultForecast }, ...rows].flatMap(({ model, outOfSample }) =>
    outOfSample ? [{ model, scores: outOfSample }] : [],
  );

export function comparisonSections(comparison: Comparison): Section[] {
  const { rows, split, refit, level } = comparison;
  const forecasters = forecastersOf(comparison);
  const tenors = rows[0]!.residuals.map(({ tenor }) => tenor);
  const byTenor = <Item extends { tenor: number }>(items: readonly Item[], cell: (item: Item | undefined) => string) =>
    tenors.map((tenor) => cell(items.find((item) => item.tenor === tenor)));
  const sections: Section[] = [
    ...["yields", "returns"].map((kind) => ({
      title: `In sample, models of ${kind}, by AIC`,
      headings: ["model", "log-likelihood", "parameters", "AIC", "BIC", "median fit (bp)", "converged"],
      rows: rows
        .filter(({ observes }) => observes === kind)
        .sort((a, b) => a.aic - b.aic)
        .map((row) => [
          row.model,
          fixed(row.logLikelihood, 1),
          row.freeParameters,
          fixed(row.aic, 1),
          fixed(row.bic, 1),
          fixed(row.medianFit, 1),
          row.converged ? "yes" : "no",
        ]),
    })),
    {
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
    },
    {
      title: "Root mean square residual by tenor, in bp",
      headings: ["model", ...tenors.map(tenorLabel)],
      rows: rows.map(({ model, residuals }) => [model, ...byTenor(residuals, (item) => fixed(item?.rmse, 1))]),
    },
    {
      title: `Forecasts from ${split} on, with ${refit === "none" ? "one fit before it" : `${refit} refits`}; ratios are to the random walk`,
      headings: [
        "model",
        "horizon",
        "RMSE (bp)",
        "RMSE ratio",
        "MAE ratio",
        "MAPE ratio",
        "DM",
        "p",
        `in ${fixed(100 * level!, 0)}% band`,
        "log score",
      ],
      rows: forecasters.flatMap(({ model, scores }) =>
        scores.map((score) => [
          model,
          score.horizon,
          fixed(score.rmse, 1),
          ...[score.rmseRatio, score.maeRatio, score.mapeRatio].map((ratio) => fixed(ratio, 3)),
          fixed(score.againstRandomWalk?.statistic, 2),
          fixed(score.againstRandomWalk?.pValue, 3),
          `${fixed(100 * score.coverage, 1)}%`,
          fixed(score.logScore, 2),
        ]),
      ),
    },
    {
      title: "RMSE as a ratio to the random walk's, by tenor",
      headings: ["model", "horizon", ...tenors.map(tenorLabel)],
      rows: forecasters
        .slice(1)
        .flatMap(({ model, scores }) =>
          scores.map((score) => [model, score.horizon, ...byTenor(score.byTenor, (item) => fixed(item?.rmseRatio, 2))]),
        ),
    },
    {
      title: "Hidden tenors, errors in bp",
      headings: ["model", "tenor", "days", "RMSE", "MAE", "bias", "linear RMSE", "linear MAE", "DM on MAE"],
      rows: rows.flatMap(({ model, hidden }) =>
        (hidden ?? []).map((row) => [
          model,
          tenorLabel(row.tenor),
          row.days,
          ...[row.rmse, row.mae, row.bias, row.linear.rmse, row.linear.mae, row.againstLinear?.statistic].map((x) =>
            fixed(x, 1),
          ),
        ]),
      ),
    },
  ];
  return sections.filter((section) => section.rows.length > 0);
}

export function comparisonPage(title: string, comparison: Comparison): string {
  const x = comparison.rows[0]!.residuals.map(({ tenor }) => tenor);
  const along = <Item extends { tenor: number }>(items: readonly Item[], value: (item: Item) => number) =>
    x.map((tenor) => items.filter((item) => item.tenor === tenor).map(value)[0] ?? null);
  const forecasters = forecastersOf(comparison);
  const xLabel = "tenor, years";
  return page(title, [
    comparisonSections(comparison).map(tableSection),
    lineChart({
      title: "Residuals",
      xLabel,
      yLabel: "root mean square, bp",
      x,
      lines: comparison.rows.map(({ model, residuals }) => ({ name: model, y: along(residuals, ({ rmse }) => rmse) })),
    }),
    (forecasters[0]?.scores ?? []).map(({ horizon }, k) => {
      const lines = forecasters.map(({ model, scores }) => ({
        name: model,
        y: along(scores[k]!.byTenor, ({ rmseRatio }) => rmseRatio),
      }));
      return lineChart({
        title: `Forecast errors ${horizon} ahead`,
        xLabel,
        yLabel: "RMSE over the random walk's",
        x,
        lines,
      });
    }),
  ]);
}
