// A curve's alerts, and its silences.
import type { Alert, Silence } from "../../../../shared/alerts/messages.ts";
import { counted } from "../../../../shared/util/format.ts";
import { curvePath, get, getAll, mayWrite, send } from "../client.ts";
import { card, exhibitCard } from "../elements/card.ts";
import { actionButton, button, type Option, select } from "../elements/controls.ts";
import { box, h, quiet } from "../elements/dom.ts";
import { toMinute } from "../format.ts";
import type { CurveContext, ViewContent } from "../view.ts";
import { RULE_TITLES, STATUS_TITLES } from "../words/alerts.ts";
import { alertsTable } from "./alert-entry.ts";

const RULES = Object.entries(RULE_TITLES).filter(([rule]) => rule !== "test");
const SILENCES = [
  { label: "1 hour", hours: 1 },
  { label: "1 day", hours: 24 },
  { label: "1 week", hours: 168 },
];
const SHOWN_AT_FIRST = 40;

/** Null stands for every rule. */
function subjectOf(rule: string | null): string {
  const title = RULES.find(([name]) => name === rule)?.[1];
  return title ? `alerts of the kind “${title}”` : "all alerts";
}

/** No hours lift a silence. */
function silence(curve: string, rule: string | null, hours: number) {
  return send(curvePath(curve, "silences"), { rule, hours });
}

function silenceBar(curve: string, rule: string | null) {
  const subject = subjectOf(rule);
  const buttons = SILENCES.map(({ label, hours }) =>
    actionButton(label, "silence", `Silenced ${subject} for ${label}.`, () => silence(curve, rule, hours)),
  );
  return box("bar", quiet(`Stop sending ${subject} of this curve for`), buttons);
}

function silenceNotice(curve: string, { rule, until }: Silence) {
  return box(
    "bar notice",
    `Nobody is sent ${subjectOf(rule)} until ${toMinute(until)} UTC.`,
    actionButton("Send them again", rule ?? "all", "The silence is lifted.", () => silence(curve, rule, 0)),
  );
}

function openAndNewestFirst(alerts: readonly Alert[]): Alert[] {
  const newestFirst = alerts.toReversed();
  const open = newestFirst.filter(({ status }) => status === "open");
  const others = newestFirst.filter(({ status }) => status !== "open");
  return [...open, ...others];
}

function alertsCard({ settings, changeSettings }: CurveContext, matching: readonly Alert[], hasAny: boolean) {
  if (matching.length === 0) {
    return card("No alerts", quiet(hasAny ? "None matches the filter." : "Nothing unusual has happened."));
  }
  const mostShown = settings.has("all") ? matching.length : SHOWN_AT_FIRST;
  const exhibit = alertsTable(openAndNewestFirst(matching), mostShown);
  exhibit.element.classList.add("tall");
  const showAll = button("Show all", () => changeSettings({ all: "1" }));
  const title = `${counted(matching.length, "alert")}, the open and the newest first`;
  const key = quiet(
    "A past alert is from loaded history, or over a week old. A resolved one was of a condition that has ended.",
  );
  return exhibitCard(title, exhibit, key, mostShown < matching.length && h("p", {}, showAll));
}

/** The chosen value is null for "all". */
function filterChoice({ settings, changeSettings }: CurveContext, label: string, setting: string, options: Option[]) {
  const chosen = settings.get(setting) || null;
  const onChange = (value: string) => changeSettings({ [setting]: value || null });
  return { chosen, control: select(label, [["", "all"], ...options], chosen ?? "", onChange) };
}

export async function alertsView(context: CurveContext): Promise<ViewContent> {
  const { curve } = context.summary;
  const [alerts, silences] = await Promise.all([
    getAll<Alert>(curvePath(curve, "alerts")),
    get<Silence[]>(curvePath(curve, "silences")),
  ]);

  const rule = filterChoice(context, "Kind", "rule", RULES);
  const status = filterChoice(context, "State", "status", Object.entries(STATUS_TITLES));
  const matches = (value: string, chosen: string | null) => chosen === null || value === chosen;
  const matching = alerts.filter((alert) => matches(alert.rule, rule.chosen) && matches(alert.status, status.chosen));

  return {
    controls: [rule.control, status.control],
    body: [
      mayWrite() && silenceBar(curve, rule.chosen),
      silences.map((inForce) => silenceNotice(curve, inForce)),
      alertsCard(context, matching, alerts.length > 0),
    ],
  };
}
