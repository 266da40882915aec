import type { Alert, Silence } from "../../../../shared/alerts/messages.ts";
import { curvePath, get, getAll, send } from "../client.ts";
import { actionButton, badge, box, card, h, quiet, select } from "../dom.ts";
import { toMinute } from "../format.ts";
import { type CurveContext, linkTo, type ViewContent } from "../view.ts";

const RULES: readonly Alert["rule"][] = [
  "shock",
  "long-end",
  "volatility",
  "custom",
  "bad-quote",
  "stale-feed",
  "refit",
  "hedge",
];
const STATUS_TONES = { open: "bad", acknowledged: "warn", resolved: "good", past: "plain" } as const;
const SILENCES = [
  { label: "1 hour", hours: 1 },
  { label: "1 day", hours: 24 },
  { label: "1 week", hours: 168 },
];
const SHOWN_AT_FIRST = 40;

/** A message starts with its curve and date, which the page shows anyway. */
function withoutPrefix({ message, date }: Alert): string {
  const endOfPrefix = `, ${date}: `;
  return message.slice(message.indexOf(endOfPrefix) + endOfPrefix.length);
}

function alertEntry(alert: Alert) {
  const { id, curve, date, rule, status, severity, resolved, unsent } = alert;
  const acknowledge = () => send(curvePath(curve, "alerts", id, "acknowledge"));
  return h(
    "article",
    { className: "alert" },
    box(
      "bar",
      h("a", { href: linkTo("curve", curve, { date }) }, date),
      h("b", {}, rule),
      badge(status, STATUS_TONES[status]),
      severity === "critical" && badge(severity, "bad"),
      unsent === "silenced" && badge("silenced", "plain"),
      status === "open" && actionButton("Acknowledge", id, "Acknowledged.", acknowledge),
    ),
    h("p", {}, withoutPrefix(alert)),
    resolved && quiet(`Resolved on ${resolved.date}: ${resolved.reason}`),
  );
}

/** Null stands for every rule, and no hours lift a silence. */
function silence(curve: string, rule: string | null, hours: number) {
  return send(curvePath(curve, "silences"), { rule, hours });
}

function silenceBar(curve: string, rule: string | null) {
  const subject = `${rule ?? "all"} alerts`;
  const buttons = SILENCES.map(({ label, hours }) =>
    actionButton(label, "silence", `Silenced ${subject} for ${label}.`, () => silence(curve, rule, hours)),
  );
  return box("bar", quiet(`Silence ${subject} of this curve for`), buttons);
}

function silenceNotice(curve: string, { rule, until }: Silence) {
  return box(
    "bar notice",
    `${rule ?? "All"} alerts notify nobody until ${toMinute(until)} UTC.`,
    actionButton("Lift", rule ?? "all", "The silence is lifted.", () => silence(curve, rule, 0)),
  );
}

function openAndNewestFirst(alerts: readonly Alert[]): Alert[] {
  const newestFirst = alerts.toReversed();
  const open = newestFirst.filter(({ status }) => status === "open");
  const others = newestFirst.filter(({ status }) => status !== "open");
  return [...open, ...others];
}

function alertsCard({ settings, changeSettings }: CurveContext, matching: readonly Alert[], hasAny: boolean) {
  const title = `${matching.length} ${matching.length === 1 ? "alert" : "alerts"}, the open and the newest first`;
  if (matching.length === 0)
    return card(title, quiet(hasAny ? "None matches the filter." : "Nothing unusual has happened."));

  const ordered = openAndNewestFirst(matching);
  const shown = settings.has("all") ? ordered : ordered.slice(0, SHOWN_AT_FIRST);
  const showAll = h("button", { type: "button", onclick: () => changeSettings({ all: "1" }) }, "Show all");
  return card(title, shown.map(alertEntry), shown.length < ordered.length && h("p", {}, showAll));
}

/** The chosen value is null for "all". */
function filterChoice(
  { settings, changeSettings }: CurveContext,
  label: string,
  setting: string,
  values: readonly string[],
) {
  const chosen = settings.get(setting) || null;
  const onChange = (value: string) => changeSettings({ [setting]: value || null });
  return { chosen, control: select(label, [["", "all"], ...values], chosen ?? "", onChange) };
}

export async function alertsView(context: CurveContext): Promise<ViewContent> {
  const { curve } = context.summary;
  const [alerts, silences] = await Promise.all([
    getAll<Alert>(curvePath(curve, "alerts")),
    get<Silence[]>(curvePath(curve, "silences")),
  ]);

  const rule = filterChoice(context, "Rule", "rule", RULES);
  const status = filterChoice(context, "Status", "status", Object.keys(STATUS_TONES));
  const matches = (value: string, chosen: string | null) => chosen === null || value === chosen;
  const matching = alerts.filter((alert) => matches(alert.rule, rule.chosen) && matches(alert.status, status.chosen));

  return {
    controls: [rule.control, status.control],
    body: [
      silenceBar(curve, rule.chosen),
      silences.map((inForce) => silenceNotice(curve, inForce)),
      alertsCard(context, matching, alerts.length > 0),
    ],
  };
}
