// The days that a book has yet to take in. They are read from the store; a `states` message only wakes the hedger.
import type { State } from "../../shared/messages/messages.ts";
import { defaultModelOf } from "../../shared/messages/settings.ts";
import type { KeyRange, Store } from "../../shared/pipeline/ports/ports.ts";
import { type CurveHead, filteredThrough, progressOf } from "../../shared/pipeline/store/curve-head.ts";
import { daysAfter, observations } from "../../shared/pipeline/store/curve-tables.ts";
import { statePrefix, states } from "../../shared/pipeline/store/state-tables.ts";
import { after, within } from "../../shared/pipeline/store/table.ts";
import { withConvention } from "../../shared/rates/curves/curve.ts";
import { earlierOf, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { type HedgedBook, modelsNeeded } from "../../shared/rates/hedging/policy.ts";
import { GAS_CURVE_ID } from "../../shared/rates/models/families/gas-curve/id.ts";
import { zeroCurveOf } from "../../shared/rates/models/quoted-day.ts";
import { tradesFutures } from "../../shared/rates/portfolio/book.ts";
import type { MarketData } from "../../shared/rates/portfolio/book-valuer.ts";
import { lastOf } from "../../shared/util/collections.ts";

/** The most days in one commit. */
const DAYS_AT_ONCE = 200;

/** A day's market data, and where they came from. */
export interface PendingDay {
  readonly market: MarketData;
  /** The id of the day's observation. */
  readonly observation: string | null;
  /** The model that supplies the decay, and the version of its parameters. Null for a book that needs none. */
  readonly model: string | null;
  readonly parameterVersion: string | null;
}

interface PendingDays {
  /** Those that have a curve, oldest first. */
  readonly days: readonly PendingDay[];
  /** The last day that was read, with a curve or without. */
  readonly lastDate: IsoDate;
  /** Whether later days may be waiting. */
  readonly more: boolean;
}

/** A book waits for gas-curve, which fills the missing quotes, unless the curve lacks it or it cannot go on. */
const usesGasCurve = (curve: CurveHead) =>
  curve.settings.models.includes(GAS_CURVE_ID) && !progressOf(curve, GAS_CURVE_ID).fault;

/** The last day that can be hedged. A book that needs no model keeps pace with the one that answers for the curve. */
export function finalThrough(curve: CurveHead, book: HedgedBook): IsoDate | null {
  const [model = defaultModelOf(curve.settings)] = modelsNeeded(book);
  const ownThrough = filteredThrough(curve, model);
  const filledThrough = usesGasCurve(curve) ? filteredThrough(curve, GAS_CURVE_ID) : ownThrough;
  return ownThrough && filledThrough && earlierOf(ownThrough, filledThrough);
}

async function statesByDate(
  store: Store,
  curve: string,
  model: string | null,
  span: KeyRange,
): Promise<Map<IsoDate, State>> {
  const messages = model ? await states.range(store, curve, within(statePrefix(model), span)) : [];
  return new Map(messages.filter((message) => message.type === "state").map((state) => [state.date, state]));
}

/** The next days after `last`, up to `through`. Null if there are none. */
export async function readPendingDays(
  store: Store,
  book: HedgedBook,
  curve: CurveHead,
  last: IsoDate | null,
  through: IsoDate,
): Promise<PendingDays | null> {
  const screened = await daysAfter(store, book.curve, curve, last, through, DAYS_AT_ONCE);
  if (screened.length === 0) return null;

  const [model = null] = modelsNeeded(book);
  const span = { from: after(last), to: lastOf(screened).date };
  const modelStates = await statesByDate(store, book.curve, model, span);
  const servedStates = await statesByDate(store, book.curve, usesGasCurve(curve) ? GAS_CURVE_ID : null, span);
  const quotes = tradesFutures(book) ? await observations.range(store, book.curve, span) : [];

  const days = screened.flatMap(({ date, zero, observation }): PendingDay[] => {
    if (!zero) return [];
    const state = modelStates.get(date);
    const parameterVersion = state?.parameterVersion ?? null;
    // Before the model's first fit a state is a static fit, whose decay is not used.
    const decay = parameterVersion ? state?.nextDecays[0] : undefined;
    const contracts = quotes.find((quote) => quote.date === date)?.contracts;
    const served = servedStates.get(date);
    const filled = served?.residuals.includes(null) ? zeroCurveOf(served) : undefined;
    const market = { zero: withConvention(zero, curve.input.convention), filled, decay, contracts };
    return [{ market, observation, model, parameterVersion }];
  });
  return { days, lastDate: span.to, more: screened.length === DAYS_AT_ONCE };
}
