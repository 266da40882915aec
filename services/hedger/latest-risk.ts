// The book's newest report in full. It is as long as the holdings, so only one is kept.
import { bookPrefix, latestRisks } from "../../shared/pipeline/store/hedge-tables.ts";
import { modelsNeeded } from "../../shared/rates/hedging/policy.ts";
import { bookRiskOf } from "../../shared/rates/hedging/risk-today.ts";
import { exposureOf } from "../../shared/rates/risk/exposure.ts";
import { repricingBetween } from "../../shared/rates/risk/repricing.ts";
import { digest } from "../../shared/util/digest.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";

/** Stores the report that the ledger has made last. Where it replaces one of the same day, new prices are a profit. */
export async function storeLatestRisk(transaction: HedgerTransaction): Promise<void> {
  const { book, ledger, goLive, holdings } = transaction;
  if (!ledger.latest) return;
  const { inputs, report } = ledger.latest;
  ledger.latest = null;
  const risk = bookRiskOf(inputs, report, book.start ?? goLive);
  const prices = digest(holdings ?? null);

  const key = bookPrefix(book.id);
  const replaced = await transaction.get(latestRisks, key);
  if (replaced?.risk.date === risk.date && replaced.prices !== prices) {
    ledger.repricing += repricingBetween(replaced.risk.positions, risk.positions);
  }

  const [model = null] = modelsNeeded(book);
  const { day, hedge, proposed } = inputs;
  const exposure = exposureOf(book, day, hedge.notionals, proposed?.notionals);
  const { extrapolation } = day.curve;
  transaction.put(latestRisks, key, { book: book.id, goLive, risk, exposure, prices, model, extrapolation });
}
