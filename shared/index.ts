// The library: the pure core, with no I/O, clock or environment. Every name here is a promise.

export { type Position, readCashFlows, readHoldings } from "./library/book.ts";
export { type CurveOptions, curve } from "./library/curve.ts";
export { type HedgeOptions, hedge } from "./library/hedge.ts";
export { fit, forecast, openFilter } from "./library/models.ts";
export { bootstrap, readPanel } from "./library/quotes.ts";
export { type RiskOptions, risk } from "./library/risk.ts";
export type { CashFlowOptions, CashFlowsRead } from "./loaders/books/cash-flows.ts";
export type { HoldingsOptions, HoldingsRead } from "./loaders/books/holdings.ts";
export type { LeftOut } from "./loaders/formats/left-out.ts";
export type { ReadOptions } from "./loaders/options.ts";
export type { Convention } from "./rates/curves/convention.ts";
export type { QuotedCurve, ZeroCurve } from "./rates/curves/curve.ts";
export type { Fit, FitOptions } from "./rates/estimation/fit.ts";
export type { Forecast, ForecastOptions } from "./rates/forecasting/forecast.ts";
export type { RiskWithHistory as Risk } from "./rates/hedging/risk-today.ts";
export type { Statement as Hedge } from "./rates/hedging/statement.ts";
export { MODEL_IDS } from "./rates/models/registry.ts";
export type { Filter, FilteredDay, FilterState, ParameterSet } from "./rates/models/types.ts";
export type { CashFlow } from "./rates/portfolio/book.ts";
export type { Holding } from "./rates/portfolio/positions.ts";
export { type CurvePoint, curveAt } from "./rates/reading/curve-at.ts";
export type { CurveReport } from "./rates/reading/curve-report.ts";
export type { Source } from "./rates/reading/day-curve.ts";
export type { CurveKind, Point } from "./rates/reading/points.ts";
export type { RelativeValue } from "./rates/reading/rich-cheap.ts";
export type { PositionRisk } from "./rates/risk/position-risk.ts";
export { InputError } from "./util/errors.ts";
