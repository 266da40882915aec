// Alerts in a desk's words.
import type { Alert } from "../../../../shared/alerts/messages.ts";
import { problemText } from "./problems.ts";

export const RULE_TITLES: Readonly<Record<Alert["rule"], string>> = {
  shock: "Large move",
  "long-end": "Large move at the long end",
  volatility: "High volatility",
  custom: "Your own rule",
  "bad-quote": "Suspect quote",
  "stale-feed": "Late curve",
  refit: "Model refit",
  hedge: "Hedge",
  risk: "Book risk",
  health: "System fault",
  test: "Test",
};

export const STATUS_TITLES: Readonly<Record<Alert["status"], string>> = {
  open: "open",
  acknowledged: "acknowledged",
  resolved: "resolved",
  past: "past",
};

/** By the kind of finding, with which the subject of an alert on a book begins. */
const BOOK_ALERT_TITLES = new Map([
  ["loss", "Loss beyond the value at risk"],
  ["unvalued", "Holdings not valued"],
  ["fault", "Hedge not possible"],
  ["error", "Large hedge error"],
  ["drift", "Hedge has drifted"],
]);

export function alertTitle({ rule, subject }: Alert): string {
  if (rule !== "risk" && rule !== "hedge") return RULE_TITLES[rule];
  return BOOK_ALERT_TITLES.get(subject.slice(0, subject.indexOf("/"))) ?? "Limit breached";
}

/** Whether it is about the market's move, and no correction has withdrawn it. */
export function isMarketAlert({ rule, resolved }: Alert): boolean {
  return ["shock", "long-end", "volatility", "custom"].includes(rule) && !resolved?.corrected;
}

/** A message starts with its curve and date, which the page shows anyway. */
export function alertText({ message, date }: Alert): string {
  const endOfPrefix = `, ${date}: `;
  const start = message.indexOf(endOfPrefix);
  return problemText({ message: start < 0 ? message : message.slice(start + endOfPrefix.length) });
}
