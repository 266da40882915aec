// What waits for a person, on any curve.

import { alertAddress } from "../../../../../shared/alerts/address.ts";
import type { Alert } from "../../../../../shared/alerts/messages.ts";
import { total } from "../../../../../shared/math/statistics.ts";
import { openTrades } from "../../../../../shared/reports/open-trades.ts";
import { counted } from "../../../../../shared/util/format.ts";
import { listToTrade } from "../../../books/open-lists.ts";
import { curvePath, type Directory, get, type Reply, readBooks, readDirectory, type Summary } from "../../client.ts";
import { exhibitCard } from "../../elements/card.ts";
import { badge, link } from "../../elements/dom.ts";
import { csvColumn, pageColumn, proseColumn, table, textColumn } from "../../elements/table.ts";
import { money, shortDate } from "../../format.ts";
import { linkTo } from "../../view.ts";
import { alertText, alertTitle } from "../../words/alerts.ts";
import { problemText, problemTitle } from "../../words/problems.ts";
import { TASK_KINDS, type Task } from "../../words/tasks.ts";
import { ASSUMED_DONE, lateFillsWarning, mandateSentence, tradeSentence } from "../../words/trades.ts";
import { acknowledgeButton } from "../alert-entry.ts";
import { readTradeList } from "../book/trades.ts";

interface LinkedTask extends Task {
  readonly href: string;
  readonly linkText: string;
  readonly alert?: Alert;
}

const MOST_SHOWN = 8;
/** One move of the market can bring an alert or a trade on each of a thousand curves. Those of further curves are only counted. */
const MOST_CURVES_READ = 10;
/** Among many curves, so that the rows which count the rest are among those shown. */
const MOST_READ_OF_MANY = 3;

function fault(title: string, text: string, href: string): LinkedTask {
  return { kind: "fault", count: 1, title, text, href, linkText: "See the fault" };
}

function pipelineTasks({ problems, deadLetters }: Reply<"pipelineSchema">): LinkedTask[] {
  const tasks = problems.map((problem) =>
    fault(problemTitle(problem), problemText(problem), linkTo("operations", problem.curve)),
  );
  if (deadLetters === 0) return tasks;
  const text = `${counted(deadLetters, "message")} could not be used, so data may be missing.`;
  return [...tasks, fault("Unused messages", text, linkTo("operations"))];
}

/** `place` names the curve, where there are several. */
function alertTask(alert: Alert, place: string): LinkedTask {
  const title = `${alertTitle(alert)}${place}, ${shortDate(alert.date)}`;
  const href = alertAddress(alert);
  return {
    kind: "alert",
    count: 1,
    title,
    text: alertText(alert),
    brief: alertTitle(alert).toLowerCase(),
    href,
    linkText: "See the alert",
    alert,
  };
}

async function alertTasks(curve: string, place: string): Promise<LinkedTask[]> {
  const active = await get<Alert[]>(curvePath(curve, "active-alerts"));
  // The pipeline's problems are listed as faults.
  const open = active.filter(({ status, rule }) => status === "open" && rule !== "health");
  return open.reverse().map((alert) => alertTask(alert, place));
}

/** One task for the alerts or trades of the curves that were not read. */
function remainingTask(kind: "alert" | "trade", found: Directory, shown: string): LinkedTask[] {
  if (found.next === null) return [];
  const field = kind === "alert" ? "openAlerts" : "openTrades";
  const count = found[field] - total(found.items.map((item) => item[field]));
  const title = `${counted(count, `more ${kind}`)}, on ${counted(found.count - found.items.length, "curve")}`;
  const text = `The table of curves links to each one's ${kind}s.`;
  const href = linkTo("curves", shown, { only: `${kind}s` });
  return [{ kind, count, title, text, href, linkText: `See the ${kind}s` }];
}

/** `trade` is what is left of one. */
function tradeText(trade: Reply<"tradeListSchema">["trades"][number]): string {
  const rest =
    trade.filled === 0
      ? ""
      : `, the rest of an order of which ${money(Math.abs(trade.filled))} in face has been filled since the close`;
  return `${tradeSentence(trade)}${rest}. ${trade.reason ?? ""}`;
}

async function tradeTask(
  { curve, filteredThrough }: Summary,
  listed: Reply<"listedBookSchema">,
): Promise<LinkedTask[]> {
  const { book } = listed;
  const latest = listToTrade(listed, filteredThrough);
  if (!latest) return [];
  const { trades, fills, lateFills } = await readTradeList(latest);
  const open = openTrades(trades);
  if (open.length === 0) return [];
  const isAssumed = !latest.awaitsFills && fills.length === 0;
  return [
    {
      kind: "trade",
      count: open.length,
      title: `${counted(open.length, "trade")} for ${book}`,
      brief: `${book}: ${open.map((trade) => `${tradeSentence(trade)}.`).join(" ")}`,
      text: [
        mandateSentence(latest),
        ...open.map(tradeText),
        isAssumed && ASSUMED_DONE,
        lateFills.length > 0 && lateFillsWarning(latest),
      ]
        .filter(Boolean)
        .join(" "),
      href: linkTo("book", curve, { book }),
      linkText: "See the trades",
    },
  ];
}

async function tradeTasks(summary: Summary): Promise<LinkedTask[]> {
  const listed = await readBooks(summary.curve);
  const byBook = await Promise.all(listed.map((book) => tradeTask(summary, book)));
  return byBook.flat();
}

/** Most urgent first. `shown` is the curve on the page. */
export async function readTasks(curves: Directory, shown: string): Promise<LinkedTask[]> {
  const placeOf = (curve: string) => (curves.count > 1 ? ` on ${curve}` : "");
  const urgent = { order: "urgency", limit: curves.next === null ? MOST_CURVES_READ : MOST_READ_OF_MANY };

  async function allAlertTasks() {
    const found = await readDirectory({ ...urgent, only: "alerts" });
    const byCurve = await Promise.all(found.items.map(({ curve }) => alertTasks(curve, placeOf(curve))));
    return [...byCurve.flat(), ...remainingTask("alert", found, shown)];
  }
  async function allTradeTasks() {
    const found = await readDirectory({ ...urgent, only: "trades", summaries: "true" });
    const byCurve = await Promise.all(found.items.map(({ summary }) => (summary ? tradeTasks(summary) : [])));
    return [...byCurve.flat(), ...remainingTask("trade", found, shown)];
  }

  const found = await Promise.all([
    get<Reply<"pipelineSchema">>("status").then(pipelineTasks),
    curves.openTrades > 0 ? allTradeTasks() : [],
    curves.openAlerts > 0 ? allAlertTasks() : [],
  ]);
  return found.flat().sort((a, b) => TASK_KINDS.indexOf(a.kind) - TASK_KINDS.indexOf(b.kind));
}

export function tasksCard(tasks: readonly LinkedTask[]) {
  const exhibit = table(
    tasks,
    [
      csvColumn("Kind", ({ kind }) => kind),
      textColumn(
        "What",
        ({ title }) => title,
        ({ title, href, alert }) => [
          link(href, title),
          " ",
          alert?.severity === "critical" && badge("critical", "bad"),
        ],
      ),
      proseColumn("Details", ({ text }) => text),
      pageColumn("", ({ alert }) => alert && acknowledgeButton(alert)),
    ],
    { mostShown: MOST_SHOWN },
  );
  exhibit.element.classList.add("stacked", "headless");
  const title = tasks.length > MOST_SHOWN ? `To do: the first ${MOST_SHOWN} of ${tasks.length}` : "To do";
  return exhibitCard(title, exhibit);
}
