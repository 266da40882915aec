// A curve's stored days, as the market data that a book is marked to.
import type { State } from "../../messages/messages.ts";
import { withConvention } from "../../rates/curves/curve.ts";
import type { Day } from "../../rates/curves/prepare.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { type HedgedBook, modelsNeeded } from "../../rates/hedging/policy.ts";
import { STRATEGIES } from "../../rates/hedging/strategies.ts";
import { GAS_CURVE_ID } from "../../rates/models/families/gas-curve/id.ts";
import { zeroCurveOf } from "../../rates/models/quoted-day.ts";
import { tradesFutures } from "../../rates/portfolio/book.ts";
import type { MarketData } from "../../rates/portfolio/book-valuer.ts";
import { modelDayOf } from "../../rates/portfolio/model-day.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import type { KeyRange, Store } from "../ports/ports.ts";
import { type CurveHead, progressOf } from "../store/curve-head.ts";
import { days, observations, usableDays } from "../store/curve-tables.ts";
import { statePrefix, states } from "../store/state-tables.ts";
import { within } from "../store/table.ts";

export interface StoredCurve {
  readonly store: Store;
  readonly curve: string;
  readonly head: CurveHead;
}

/** Whose days to read, and what a book needs beside their quotes. */
export interface MarketSource extends StoredCurve {
  /** It supplies the decay. */
  readonly model: string | null;
  readonly withContracts?: boolean;
  readonly withFactors?: boolean;
}

/** A day's market data, and where they came from. */
export interface MarketDay {
  readonly market: MarketData;
  /** The id of the day's observation. */
  readonly observation: string | null;
  /** The model that supplies the decay, and the version of its parameters. Null for a book that needs none. */
  readonly model: string | null;
  readonly parameterVersion: string | null;
}

export function marketSourceOf(store: Store, head: CurveHead, book: HedgedBook): MarketSource {
  const [model = null] = modelsNeeded(book);
  const withFactors = STRATEGIES[book.strategy].needsFactors ?? false;
  return { store, curve: book.curve, head, model, withContracts: tradesFutures(book), withFactors };
}

/** gas-curve fills the missing quotes, unless the curve lacks it or it cannot go on. */
export const usesGasCurve = (head: CurveHead) =>
  head.settings.models.includes(GAS_CURVE_ID) && !progressOf(head, GAS_CURVE_ID).fault;

async function statesByDate({ store, curve }: MarketSource, model: string | null, span: KeyRange) {
  const messages = model ? await states.range(store, curve, within(statePrefix(model), span)) : [];
  const filtered = messages.filter((message) => message.type === "state");
  return new Map<IsoDate, State>(filtered.map((state) => [state.date, state]));
}

/** Of those days of an unbroken run that have a curve. */
export async function marketDaysOf(source: MarketSource, screened: readonly Day[]): Promise<MarketDay[]> {
  const { store, curve, head, model, withContracts, withFactors } = source;
  const span = { from: firstOf(screened).date, to: lastOf(screened).date };
  const modelStates = await statesByDate(source, model, span);
  const servedStates = await statesByDate(source, usesGasCurve(head) ? GAS_CURVE_ID : null, span);
  const quotes = withContracts ? await observations.range(store, curve, span) : [];

  return screened.flatMap(({ date, zero, observation }): MarketDay[] => {
    if (!zero) return [];
    const state = modelStates.get(date);
    const parameterVersion = state?.parameterVersion ?? null;
    // Before the model's first fit a state is a static fit, whose decay is not used.
    const decay = parameterVersion ? state?.nextDecays[0] : undefined;
    const modelDay = withFactors && parameterVersion && state ? modelDayOf(state) : undefined;
    const contracts = quotes.find((quote) => quote.date === date)?.contracts;
    const served = servedStates.get(date);
    const filled = served?.residuals.includes(null) ? zeroCurveOf(served) : undefined;
    const market = { zero: withConvention(zero, head.input.convention), filled, decay, modelDay, contracts };
    return [{ market, observation, model, parameterVersion }];
  });
}

/** The last day with a curve, on or before a date. */
export async function storedMarketOn(source: MarketSource, date: IsoDate): Promise<MarketData | undefined> {
  const { store, curve, head } = source;
  const [usable] = await usableDays(store, curve, head, date, 1);
  const screened = usable && (await days.get(store, curve, usable.date));
  const [day] = screened ? await marketDaysOf(source, [screened]) : [];
  return day?.market;
}
