// A day's hedge as it is stored and published.

import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import { FORMAT } from "../../shared/messages/messages.ts";
import type { Decision } from "../../shared/rates/hedging/hedge-portfolio.ts";
import { statementOf } from "../../shared/rates/hedging/statement.ts";
import type { RiskDay } from "../../shared/rates/risk/return-history.ts";
import { digest } from "../../shared/util/digest.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";
import type { PendingDay } from "./pending-days.ts";

/** Since the last close, in percent of the book. */
export interface RealisedErrors {
  readonly own: number | null;
  /** By strategy. */
  readonly baselines: Record<string, number | null>;
}

interface HedgedDay {
  readonly input: PendingDay;
  readonly day: RiskDay;
  readonly isLive: boolean;
  /** The ids of the fills that this hedge is the first to count. */
  readonly countedFills: readonly string[];
  readonly errors: RealisedErrors;
  readonly decision: Decision;
}

/** Call it after the day's trades. */
export function hedgeMessageOf(transaction: HedgerTransaction, hedged: HedgedDay): HedgeMessage {
  const { book, portfolio } = transaction;
  const { input, day, isLive, countedFills, errors, decision } = hedged;
  return {
    format: FORMAT,
    type: "hedge",
    curve: book.curve,
    id: `${day.date}-${digest([book.curve, book.id])}`,
    book: book.id,
    live: isLive,
    goLive: transaction.goLive,
    ...statementOf(book, day, portfolio.notionals, decision, errors.own),
    baselines: errors.baselines,
    fills: countedFills,
    simulated: transaction.curveSettings.simulated,
    observation: input.observation,
    model: input.model,
    parameterVersion: input.parameterVersion,
    program: transaction.program,
  };
}
