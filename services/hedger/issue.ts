// One commit of one book: the next days whose states are final.

import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import { FORMAT, type State } from "../../shared/messages/messages.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { filteredThrough } from "../../shared/pipeline/store/curve-head.ts";
import { daysAfter, observations, rewoundSince } from "../../shared/pipeline/store/curve-tables.ts";
import { bookKey, bookPrefix, fillKey, fills, hedges, newFills } from "../../shared/pipeline/store/hedge-tables.ts";
import { statePrefix, states } from "../../shared/pipeline/store/state-tables.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { after, within } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { tenorLabel } from "../../shared/rates/curves/tenor.ts";
import { HedgePortfolio } from "../../shared/rates/hedging/hedge-portfolio.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { modelsNeeded } from "../../shared/rates/hedging/policy.ts";
import { statementOf } from "../../shared/rates/hedging/statement.ts";
import { BASELINES } from "../../shared/rates/hedging/strategies.ts";
import { BookValuer } from "../../shared/rates/portfolio/book-valuer.ts";
import type { RiskDay } from "../../shared/rates/risk/return-history.ts";
import { emptyHistory, recordDay } from "../../shared/rates/risk/return-history.ts";
import { digest } from "../../shared/util/digest.ts";
import type { BookHead } from "./book-head.ts";
import { decodeHistory, decodePortfolio, decodeValuer, encodeMarket, encodePortfolio } from "./book-head.ts";

const DAYS_AT_ONCE = 200;

/** A hedge's first fill takes back its trades, which had been counted as done. */
async function countFills(draft: Transaction, book: HedgedBook, desk: HedgePortfolio): Promise<string[]> {
  const fresh = await draft.range(newFills, within(bookPrefix(book.id)));
  const faces = new Map(desk.notionals);
  const add = (instrument: string, face: number) => faces.set(instrument, (faces.get(instrument) ?? 0) + face);
  for (const date of new Set(fresh.map((fill) => fill.date))) {
    const all = await draft.range(fills, within(bookKey(book.id, `${date}/`)));
    const hedge = await draft.get(hedges, bookKey(book.id, date));
    if (all.length === fresh.filter((fill) => fill.date === date).length) {
      for (const trade of hedge?.trades ?? []) add(trade.instrument, -trade.face);
    }
  }
  for (const fill of fresh) {
    add(fill.instrument, fill.face);
    draft.remove(newFills, fillKey(fill));
  }
  desk.notionals = faces;
  return fresh.map(({ id }) => id);
}

/** What no later day is likely to cure. */
function misfit(book: HedgedBook, day: RiskDay, desk: HedgePortfolio): string | undefined {
  const unknown = day.instruments.filter(
    ({ spec, tenor, isQuoted }) => spec.type !== "di1" && !isQuoted && !day.history.covariance.tenors.includes(tenor),
  );
  if (unknown.length > 0) {
    return `The curve does not quote ${unknown.map(({ tenor }) => tenorLabel(tenor)).join(", ")}. Change the book's instruments.`;
  }
  const hasContracts = book.instruments.some(({ type }) => type === "di1");
  const stray = [...desk.notionals].find(
    ([id, face]) => face !== 0 && !hasContracts && !day.instruments.some((one) => one.id === id),
  );
  return stray && `${stray[0]} is held, but is none of the book's instruments. Add it to them.`;
}

/** After a correction, or a change of the book, everything is learnt again. The hedges that were issued stay. */
async function resume(
  context: ServiceContext,
  book: HedgedBook,
  head: CurveHead,
  stored: BookHead | undefined,
): Promise<BookHead> {
  const settings = digest(book);
  const changed = stored && (await rewoundSince(context.store, book.curve, stored.rewinds, head));
  // A book that is added to a curve in use starts trading now, not at the curve's own go-live.
  const goLive =
    book.goLive ??
    stored?.goLive ??
    (head.setup.firstBooks.includes(book.id) ? head.setup.goLive! : head.input.newest!);
  const current = {
    issued: null,
    desks: [],
    learnt: null,
    ...stored,
    book: settings,
    goLive,
    rewinds: head.history.rewinds,
  };
  const isStale = stored?.book !== settings || (changed !== undefined && changed <= (stored.learnt ?? ""));
  return isStale
    ? { ...current, learnt: null, market: undefined, desks: current.desks.map(({ learned, ...desk }) => desk) }
    : current;
}

export async function issue(context: ServiceContext, book: HedgedBook, stored: BookHead | undefined) {
  const { store } = context;
  const { curve } = book;
  const head = await curveHead(store, curve);
  const [model] = modelsNeeded(book);
  const through = head && filteredThrough(head, model ?? head.settings.models[0]!);
  if (!head || !through) return undefined;
  const own = await resume(context, book, head, stored);
  const pending = await daysAfter(store, curve, head, own.learnt, through, DAYS_AT_ONCE);
  if (pending.length === 0) return undefined;

  const span = { from: after(own.learnt), to: pending.at(-1)!.date };
  const filtered = model ? await states.range(store, curve, within(statePrefix(model), span)) : [];
  const quotes = book.instruments.some(({ type }) => type === "di1")
    ? await observations.range(store, curve, span)
    : [];
  const draft = new Transaction(store, curve);
  const market = new BookValuer(book, book.start ?? own.goLive, own.market && decodeValuer(own.market));
  const history = own.market ? decodeHistory(own.market) : emptyHistory();
  const desks = [book.strategy, ...BASELINES].map(
    (name, k) =>
      new HedgePortfolio(book, name, head.settings.refit.window, own.desks[k] && decodePortfolio(own.desks[k])),
  );
  const [desk, ...baselines] = desks as [HedgePortfolio, ...HedgePortfolio[]];
  let { issued } = own;

  for (const { date, zero, observation } of pending) {
    if (!zero) continue;
    const state = filtered.find((message): message is State => message.date === date && message.type === "state");
    const decay = state?.parameterVersion ? state.nextDecays[0] : undefined;
    const day = recordDay(
      history,
      market.advance({ zero, decay, contracts: quotes.find((day) => day.date === date)?.contracts }),
    );
    desk.observe(day);
    // A restore brings back the book's own positions only.
    if (date === issued) {
      for (const baseline of baselines) {
        if (baseline.notionals.size === 0) baseline.rebalance(day);
      }
    }
    if (date <= (issued ?? "")) continue;

    const live = date >= own.goLive;
    const opens = live && (issued ?? "") < own.goLive;
    const counted = live ? await countFills(draft, book, desk) : [];
    const [realisedError, ...errors] = desks.map((one) => one.realisedError(day));
    if (opens && book.holdings)
      desk.notionals = new Map(book.holdings.map(({ instrument, face }) => [instrument, face]));
    const fault = live ? misfit(book, day, desk) : undefined;
    const decision = fault
      ? { trades: [], rebalanced: false, drift: null, fault }
      : desk.rebalance(day, { force: opens && book.holdings !== undefined });
    for (const baseline of baselines) baseline.rebalance(day);
    const message: HedgeMessage = {
      format: FORMAT,
      type: "hedge",
      curve,
      id: `${date}-${digest([curve, book.id])}`,
      book: book.id,
      live,
      goLive: own.goLive,
      ...statementOf(book, day, desk.notionals, decision, realisedError ?? null),
      baselines: Object.fromEntries(baselines.map(({ strategyName }, k) => [strategyName, errors[k] ?? null])),
      fills: counted,
      simulated: head.settings.simulated,
      observation,
      model: model ?? null,
      parameterVersion: state?.parameterVersion ?? null,
      program: context.program,
    };
    draft.putAndPublish("hedges", hedges, bookKey(book.id, date), message);
    issued = date;
  }
  const state = {
    ...own,
    learnt: span.to,
    issued,
    market: encodeMarket(market.state, history),
    desks: desks.map((one) => encodePortfolio(one.state)),
  };
  return { ...draft.toChange<BookHead>(state), more: pending.length === DAYS_AT_ONCE };
}
