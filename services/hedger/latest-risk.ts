// The book's newest report in full. It is as long as the holdings, so only one is kept.

import { bookPrefix, type LatestRisk, latestRisks } from "../../shared/pipeline/store/hedge-tables.ts";
import { bookRiskOf } from "../../shared/rates/hedging/risk-today.ts";
import { exposureOf } from "../../shared/rates/risk/exposure.ts";
import { repricingBetween } from "../../shared/rates/risk/repricing.ts";
import { digest } from "../../shared/util/digest.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";
import type { ReportedDay } from "./risk-ledger.ts";

export function storeLatestRisk(transaction: HedgerTransaction, { inputs, report }: ReportedDay): LatestRisk {
  const { book, goLive, holdings, source } = transaction;
  const { day, hedge, proposed } = inputs;
  const latest = {
    book: book.id,
    goLive,
    risk: bookRiskOf(inputs, report, book.start ?? goLive),
    exposure: exposureOf(book, day, hedge.notionals, proposed?.notionals),
    prices: digest(holdings ?? null),
    model: source.model,
    extrapolation: day.curve.extrapolation,
  };
  transaction.put(latestRisks, bookPrefix(book.id), latest);
  return latest;
}

/** For a day that was reported before. New prices for that day are a profit, which the next day counts. */
export async function replaceLatestRisk(transaction: HedgerTransaction, renewed: ReportedDay): Promise<void> {
  const replaced = await transaction.get(latestRisks, bookPrefix(transaction.book.id));
  const { risk, prices } = storeLatestRisk(transaction, renewed);
  if (replaced?.risk.date === risk.date && replaced.prices !== prices) {
    transaction.ledger.repricing += repricingBetween(replaced.risk.positions, risk.positions);
  }
}
