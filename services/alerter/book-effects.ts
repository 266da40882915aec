// What a market alert says of the books. It estimates rather than wait, and the day's hedge revises it.

import type { BookEffect, Finding } from "../../shared/alerts/finding.ts";
import { withBookEffects } from "../../shared/alerts/market/book-effects.ts";
import type { Alert } from "../../shared/alerts/messages.ts";
import { MARKET_RULES, type RuleName } from "../../shared/alerts/registry.ts";
import { total } from "../../shared/math/statistics.ts";
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { StoredCurve } from "../../shared/pipeline/queries/book-market.ts";
import { storedBookCurve } from "../../shared/pipeline/queries/book-risk.ts";
import { bookIdsInForce } from "../../shared/pipeline/queries/saved-books.ts";
import { alertDates, alerts } from "../../shared/pipeline/store/alert-tables.ts";
import { isLiveDay } from "../../shared/pipeline/store/curve-head.ts";
import { days } from "../../shared/pipeline/store/curve-tables.ts";
import { bookKey, bookPrefix, hedges, type LatestRisk, latestRisks } from "../../shared/pipeline/store/hedge-tables.ts";
import { addDays, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { changeOfDiscounted } from "../../shared/rates/risk/exposure.ts";
import { fromCurveMove } from "../../shared/rates/risk/profit-parts.ts";
import { moveOfCommonQuotes } from "../../shared/rates/risk/scenarios.ts";
import type { Shift } from "../../shared/rates/risk/stress.ts";
import type { AlerterTransaction } from "./transaction.ts";

export async function withBooks(transaction: AlerterTransaction, rule: RuleName, finding: Finding): Promise<Finding> {
  const { context, curve, curveHead } = transaction;
  if (!MARKET_RULES.has(rule) || !isLiveDay(curveHead, finding.date)) return finding;
  const effects: BookEffect[] = [];
  for (const id of await bookIdsInForce(context.store, context.config, curve)) {
    const hedge = await hedges.get(context.store, curve, bookKey(id, finding.date));
    const isHedged = hedge !== undefined && hedge.observation === finding.observation;
    const effect = isHedged ? effectOf(hedge) : await estimatedEffect(transaction, id, finding);
    if (effect) effects.push(effect);
  }
  return { ...finding, ...withBookEffects(finding.text, finding.details, effects) };
}

/** Puts a hedge's own figure into the market alerts of its day. That notifies nobody again. */
export async function reviseMarketAlerts(transaction: AlerterTransaction, hedge: HedgeMessage): Promise<void> {
  const { curveHead, lifecycle } = transaction;
  const effect = effectOf(hedge);
  if (!effect || !isLiveDay(curveHead, hedge.date)) return;
  const stored = await transaction.range(alerts, alertDates(hedge.date, hedge.date));
  lifecycle.include(stored);

  for (const { id, rule, observation } of stored) {
    const alert = lifecycle.get(id);
    if (!alert || !MARKET_RULES.has(rule) || observation !== hedge.observation) continue;
    const { text, details } = withBookEffects(alert.message, alert.details, [effect]);
    lifecycle.reword(alert, text, details);
  }
}

function effectOf({ book, live, report }: HedgeMessage): BookEffect | undefined {
  if (!live || !report?.explained) return undefined;
  return { book, change: fromCurveMove(report.explained), estimated: false };
}

/** The book's latest positions, revalued under the move of the quotes that both days have. */
async function estimatedEffect(
  { store, curve, curveHead: head }: AlerterTransaction,
  book: string,
  { date }: Finding,
): Promise<BookEffect | undefined> {
  const latest = await latestRisks.get(store, curve, bookPrefix(book));
  if (!latest || latest.risk.date > date || date < latest.goLive) return undefined;
  const move = await moveOn({ store, curve, head }, latest, date);
  if (!move) return undefined;

  const { held, proposed } = latest.exposure;
  const change = changeOfDiscounted(latest.risk.date < date ? (proposed ?? held) : held, move);
  return Number.isFinite(change) ? { book, change, estimated: true } : undefined;
}

/** Whether a loss alert's quotes have been corrected so that, by that day's key rates, the loss is within its limit. */
export async function isCorrectedLoss(
  { store, curve, curveHead: head }: AlerterTransaction,
  { rule, date, observation, details: { book, limit } }: Alert,
): Promise<boolean> {
  if (rule !== "risk" || observation === null || book === undefined || limit === undefined) return false;
  const day = await days.get(store, curve, date);
  if (day?.observation === observation) return false;
  if (!day?.zero) return true;

  const latest = await latestRisks.get(store, curve, bookPrefix(book));
  const report = (await hedges.get(store, curve, bookKey(book, date)))?.report;
  const move = latest && (await moveOn({ store, curve, head }, latest, date));
  if (!report || !move) return false;
  return -total(report.keyRates.map(({ tenor, dv01 }) => dv01 * move(tenor))) <= limit;
}

/** Whether a loss alert was withdrawn for a correction that has since been undone. */
export async function isLossAgain({ store, curve }: AlerterTransaction, alert: Alert): Promise<boolean> {
  const { rule, date, observation, resolved, details } = alert;
  if (rule !== "risk" || !resolved?.corrected || observation === null || details.book === undefined) return false;
  const day = await days.get(store, curve, date);
  const hedge = await hedges.get(store, curve, bookKey(details.book, date));
  return day?.observation === observation && hedge?.observation === observation && hedge.report?.breached === true;
}

async function moveOn(stored: StoredCurve, latest: LatestRisk, date: IsoDate): Promise<Shift | null> {
  const before = await storedBookCurve(stored, latest, addDays(date, -1));
  const after = await storedBookCurve(stored, latest, date);
  return before && after ? moveOfCommonQuotes(before, after) : null;
}
