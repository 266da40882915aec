// What waits for a person, in sentences.
import { total } from "../../../../shared/math/statistics.ts";
import { counted } from "../../../../shared/util/format.ts";
import { listed } from "../format.ts";
import type { Answer } from "./answer.ts";

/** Most urgent first. */
export const TASK_KINDS = ["fault", "trade", "alert"] as const;

export interface Task {
  readonly kind: (typeof TASK_KINDS)[number];
  /** Of the trades or alerts that it stands for. */
  readonly count: number;
  readonly title: string;
  readonly text: string;
  /** A list's trades without their reasons, or an alert's kind. */
  readonly brief?: string;
}

const NOTHING_WAITS = "There is no trade to do, no open alert and no fault.";
const MOST_ALERTS_NAMED = 3;
const LONGEST_TRADE_TEXT = 120;

/** The first fault, the first list of trades, and the kinds of alert. */
function summaryOf(tasks: readonly Task[]): Answer["details"] {
  const fault = tasks.find(({ kind }) => kind === "fault");
  const list = tasks.find(({ kind }) => kind === "trade");
  const kinds = [...new Set(tasks.flatMap(({ kind, brief }) => (kind === "alert" && brief) || []))];
  const fitsBriefly = list?.brief !== undefined && list.brief.length <= LONGEST_TRADE_TEXT;
  return [
    fault && `${fault.title}.`,
    list && (fitsBriefly ? list.brief : `${list.title}.`),
    kinds.length > 0 && `Alerts: ${kinds.slice(0, MOST_ALERTS_NAMED).join("; ")}.`,
  ];
}

/** `tasks` are the most urgent first. */
export function mustIAct(tasks: readonly Task[], { hasOldRates }: { hasOldRates: boolean }): Answer {
  const [first] = tasks;
  if (!first) {
    if (hasOldRates) return { headline: "Only upload newer rates", details: [NOTHING_WAITS], verdict: "warn" };
    return { headline: "No", details: [NOTHING_WAITS], verdict: "good" };
  }
  const parts = TASK_KINDS.flatMap((kind) => {
    const count = total(tasks.filter((task) => task.kind === kind).map((task) => task.count));
    return count > 0 ? counted(count, kind) : [];
  });
  const details = [hasOldRates && "First upload newer rates.", ...summaryOf(tasks)];
  return { headline: `Yes: ${listed(parts)}`, details, verdict: first.kind === "fault" ? "bad" : "warn" };
}
