// What someone on call looks at: problems, loads, lag, held days, undelivered alerts and dead letters.
import type { DeadLetter } from "../../../../shared/messages/messages.ts";
import { curvePath, get, type Page, type Reply, send } from "../client.ts";
import { card, exhibitCard, wide } from "../elements/card.ts";
import { actionButton } from "../elements/controls.ts";
import { badge, box, figure, quiet } from "../elements/dom.ts";
import { type Column, numberColumn, pageColumn, proseColumn, table, textColumn } from "../elements/table.ts";
import { fixed, toMinute } from "../format.ts";
import type { CurveContext, ViewContent } from "../view.ts";
import { RULE_TITLES } from "../words/alerts.ts";
import { problemText } from "../words/problems.ts";
import { loadsCard } from "./loads.ts";

const MOST_MESSAGE_CHARACTERS = 120;

const WORK_OF_SERVICE: Readonly<Record<string, string>> = {
  filter: "Building curves",
  estimator: "Refitting models",
  hedger: "Valuing books",
  alerter: "Checking for alerts",
};

function listCard<Row>(title: string, ifEmpty: string, rows: readonly Row[], columns: Column<NoInfer<Row>>[]) {
  if (rows.length === 0) return card(title, quiet(ifEmpty));
  const exhibit = table(rows, columns);
  exhibit.element.classList.add("stacked");
  return wide(exhibitCard(title, exhibit));
}

function problemsCard({ problems }: Reply<"pipelineSchema">) {
  return listCard("Faults, on any curve", "There is none: every service is running and making progress.", problems, [
    textColumn(
      "Kind",
      ({ kind }) => kind,
      ({ kind, severity }) => badge(kind.replaceAll("-", " "), severity === "critical" ? "bad" : "warn"),
    ),
    textColumn("Since, UTC", ({ since }) => since && toMinute(since)),
    proseColumn("What is wrong, and what to do", problemText),
  ]);
}

function lagCard({ lag }: Reply<"pipelineSchema">) {
  const figures = Object.entries(lag).map(([service, count]) =>
    figure(WORK_OF_SERVICE[service] ?? service, fixed(count, 0)),
  );
  return card("Work that is waiting", box("figures", figures));
}

function heldDaysCard(curve: string, heldDays: readonly Reply<"heldDaySchema">[]) {
  const release = (date: string) => send(curvePath(curve, "days", date, "release"));
  return listCard("Days held back as suspect", "There is none.", heldDays, [
    textColumn("Date", ({ date }) => date),
    proseColumn("Why", ({ reason }) => reason),
    pageColumn("", ({ date }) => actionButton("Use it anyway", date, `Released ${date}.`, () => release(date))),
  ]);
}

function deliveriesCard(deliveries: readonly Reply<"deliverySchema">[]) {
  return listCard("Alerts not yet delivered", "There is none.", deliveries, [
    textColumn("To", ({ sink }) => sink),
    textColumn("Alert", ({ alert }) => `${alert.date}, ${RULE_TITLES[alert.rule]}`),
    numberColumn(
      "Tries",
      ({ attempts }) => attempts,
      (count) => fixed(count, 0),
    ),
    proseColumn("Why the last try failed", ({ lastError }) => lastError),
  ]);
}

function deadLettersCard(count: number, letters: readonly DeadLetter[]) {
  const retry = (id: string) => send(`dead-letters/${encodeURIComponent(id)}/retry`);
  const title = "Messages that could not be used, on any curve";
  return listCard(
    count > letters.length ? `${title}: ${letters.length} of ${count}` : title,
    "There is none.",
    letters,
    [
      textColumn("When, UTC", ({ at }) => toMinute(at)),
      textColumn("Curve", ({ curve }) => curve),
      proseColumn("Why", ({ reason }) => reason),
      proseColumn(
        "Message",
        ({ value }) => value,
        ({ value }) => value.slice(0, MOST_MESSAGE_CHARACTERS),
      ),
      pageColumn("", ({ id }) => actionButton("Retry", id, "Sent again.", () => retry(id))),
    ],
  );
}

export async function operationsView({ summary: { curve } }: CurveContext): Promise<ViewContent> {
  const [pipeline, heldDays, loads, letters, deliveries] = await Promise.all([
    get<Reply<"pipelineSchema">>("status"),
    get<Page<Reply<"heldDaySchema">>>(curvePath(curve, "held-days")),
    loadsCard(curve),
    get<Page<DeadLetter>>("dead-letters"),
    get<Reply<"deliverySchema">[]>(curvePath(curve, "deliveries")),
  ]);
  const cards = [
    wide(problemsCard(pipeline)),
    wide(loads),
    heldDaysCard(curve, heldDays.items),
    deliveriesCard(deliveries),
    deadLettersCard(pipeline.deadLetters, letters.items),
    lagCard(pipeline),
  ];
  return { body: box("cards", cards) };
}
