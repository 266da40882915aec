// A day's hedge as it is stored and published.

import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import { FORMAT } from "../../shared/messages/messages.ts";
import type { MarketDay } from "../../shared/pipeline/queries/book-market.ts";
import type { Decision } from "../../shared/rates/hedging/hedge-portfolio.ts";
import { hasMandate } from "../../shared/rates/hedging/policy.ts";
import { removalNotes } from "../../shared/rates/hedging/removed-positions.ts";
import { type Position, statementOf, withLastFigures } from "../../shared/rates/hedging/statement.ts";
import { deliveryNotes, tradeNotes } from "../../shared/rates/hedging/trade-notes.ts";
import type { Holding, Notionals } from "../../shared/rates/portfolio/positions.ts";
import type { FillEffect } from "../../shared/rates/risk/hedge-account.ts";
import type { RiskDay } from "../../shared/rates/risk/return-history.ts";
import type { RiskReport } from "../../shared/rates/risk/risk-report.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";
import { recordedSettings } from "./removed-instruments.ts";
import { unknownHoldings } from "./settings-fault.ts";

/** Since the last close, in percent of the book. */
export interface RealisedErrors {
  readonly own: number | null;
  /** By strategy. */
  readonly baselines: Record<string, number | null>;
}

interface HedgedDay {
  readonly input: MarketDay;
  readonly day: RiskDay;
  readonly isLive: boolean;
  /** The ids of those that this hedge is the first to count. */
  readonly fills: readonly string[];
  /** Of those, and of new holdings. */
  readonly effect: FillEffect | undefined;
  /** Before the day's trades. */
  readonly held: Notionals;
  readonly hedgeCash: number;
  readonly cash: HedgeMessage["cash"];
  readonly errors: RealisedErrors;
  readonly decision: Decision;
  /** Null where the book cannot be valued. */
  readonly report: RiskReport | null;
}

/** Call it after the day's trades. */
export async function hedgeMessageOf(transaction: HedgerTransaction, hedged: HedgedDay): Promise<HedgeMessage> {
  const { book, portfolio, holdings } = transaction;
  const { input, day, isLive, fills, effect, held, hedgeCash, errors, decision, report } = hedged;
  const statement = statementOf(book, day, portfolio.notionals, decision, { realisedError: errors.own, hedgeCash });
  const notes = [...deliveryNotes(day, held), ...tradeNotes(book, day, statement.trades, hedgeCash)];
  if (!book.isWatched && !decision.fault) notes.push(...removalNotes(book, day, portfolio.notionals));
  const lastHedge = report ? undefined : await transaction.hedgeOnOrBefore(day.date);
  const figures = report ? statement : withLastFigures(statement, lastHedge);
  return {
    format: FORMAT,
    type: "hedge",
    curve: book.curve,
    id: await transaction.hedgeIdOn(day.date),
    book: book.id,
    live: isLive,
    goLive: transaction.goLive,
    ...figures,
    positions: [...figures.positions, ...unknownHoldings(book, day, portfolio.notionals).map(unvaluedPosition)],
    baselines: errors.baselines,
    fills,
    simulated: transaction.source.head.settings.simulated,
    observation: input.observation,
    model: input.model,
    parameterVersion: input.parameterVersion,
    program: transaction.program,
    report,
    fillEffect: effect,
    limits: book.limits,
    holdings: holdings && { id: holdings.id, date: holdings.date },
    notes: notes.length > 0 ? notes : undefined,
    tradable: isLive && report && (hasMandate(book) || book.strategy === "efficient") ? tradableOn(day) : undefined,
    cash: hedged.cash,
    awaitsFills: (isLive && book.fills === "required") || undefined,
    savings: transaction.savings,
    settings: recordedSettings(book, isLive),
    bookRevision: book.revision,
  };
}

/** It is listed all the same, so that a restore from the topics does not lose it and its fault. */
function unvaluedPosition({ instrument, face }: Holding): Position {
  return { instrument, tenor: 0, face, value: 0, lots: null, weight: 0, quoted: false };
}

/** A new swap goes by its tenor, since its id is known only once it is dealt. */
function tradableOn({ instruments }: RiskDay): HedgeMessage["tradable"] {
  return instruments.offered.map(({ id, group, kind, isEligible, trading, quote, dated }) => ({
    instrument: kind === "swap" && isEligible ? group : id,
    group,
    kind,
    lot: trading.lot ?? null,
    price: dated && !dated.terms.isStandIn ? quote.price : undefined,
    stated: instruments.universe.statedFace(id) || undefined,
  }));
}
