// What waits for a person, in sentences.
import { total } from "../../../../shared/math/statistics.ts";
import { counted } from "../../../../shared/util/format.ts";
import { listed } from "../format.ts";
import type { Answer } from "./answer.ts";

/** Most urgent first. */
export const TASK_KINDS = ["fault", "trade", "alert"] as const;

export interface Task {
  readonly kind: (typeof TASK_KINDS)[number];
  /** Of the trades in a list. Any other task counts as one. */
  readonly count: number;
  readonly title: string;
  readonly text: string;
  /** A list's trades, without their reasons. */
  readonly brief?: string;
}

const MOST_NAMED = 2;
const LONGEST_TRADE_TEXT = 110;

/** An alert's text does not give its date, and could be taken for today's news. */
function briefly({ kind, title, brief }: Task): string {
  if (brief !== undefined && brief.length <= LONGEST_TRADE_TEXT) return brief;
  return kind === "alert" ? `Alert: ${title}.` : `${title}.`;
}

/** `tasks` are the most urgent first. */
export function mustIAct(tasks: readonly Task[]): Answer {
  const [first] = tasks;
  if (!first) {
    return { headline: "No", details: ["There is no trade to do, no open alert and no fault."], verdict: "good" };
  }
  const parts = TASK_KINDS.flatMap((kind) => {
    const count = total(tasks.filter((task) => task.kind === kind).map((task) => task.count));
    return count > 0 ? counted(count, kind) : [];
  });
  const details = tasks.slice(0, MOST_NAMED).map(briefly);
  return { headline: `Yes: ${listed(parts)}`, details, verdict: first.kind === "fault" ? "bad" : "warn" };
}
