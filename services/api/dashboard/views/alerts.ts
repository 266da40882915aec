import type { Alert, Silence } from "../../../../shared/alerts/messages.ts";
import { curvePath, get, getAll, send } from "../client.ts";
import { action, badge, box, card, h, quiet, select } from "../dom.ts";
import { type CurveScene, type Drawing, linkTo } from "../view.ts";

const RULES = [
  "shock",
  "volatility",
  "bad-quote",
  "stale-feed",
  "refit",
  "hedge",
] as const satisfies readonly Alert["rule"][];
const STATUS_TONES = { open: "bad", acknowledged: "warn", resolved: "good", past: "plain" } as const;
const AT_FIRST = 40;

function entry({ id, curve, date, rule, status, severity, message, resolved, unsent }: Alert) {
  const acknowledge = () => send(curvePath(curve, "alerts", id, "acknowledge"));
  const text = message.slice(message.indexOf(`, ${date}: `) + date.length + 4);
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
      status === "open" && action("Acknowledge", id, "Acknowledged.", acknowledge),
    ),
    h("p", {}, text),
    resolved && quiet(`Resolved on ${resolved.date}: ${resolved.reason}`),
  );
}

export async function alerts({ summary: { curve }, settings, set }: CurveScene): Promise<Drawing> {
  const [all, silences] = await Promise.all([
    getAll<Alert>(curvePath(curve, "alerts")),
    get<Silence[]>(curvePath(curve, "silences")),
  ]);
  const rule = settings.get("rule") ?? "";
  const status = settings.get("status") ?? "";
  const matching = all
    .filter((alert) => [alert.rule, ""].includes(rule) && [alert.status, ""].includes(status))
    .reverse();
  const ordered = matching.toSorted((a, b) => Number(b.status === "open") - Number(a.status === "open"));
  const shown = settings.has("all") ? ordered : ordered.slice(0, AT_FIRST);
  const silence = (which: string | null, hours: number) => () =>
    send(curvePath(curve, "silences"), { rule: which, hours });
  const subject = rule ? `${rule} alerts` : "all alerts";
  return {
    controls: [
      select("Rule", [["", "all"], ...RULES], rule, (chosen) => set({ rule: chosen || null })),
      select("Status", [["", "all"], ...Object.keys(STATUS_TONES)], status, (chosen) =>
        set({ status: chosen || null }),
      ),
    ],
    body: [
      box(
        "bar",
        quiet(`Silence ${subject} of this curve for`),
        (
          [
            ["1 hour", 1],
            ["1 day", 24],
            ["1 week", 168],
          ] as const
        ).map(([label, hours]) =>
          action(label, "silence", `Silenced ${subject} for ${label}.`, silence(rule || null, hours)),
        ),
      ),
      silences.map((one) =>
        box(
          "bar notice",
          `${one.rule ?? "All"} alerts notify nobody until ${one.until.slice(0, 16).replace("T", " ")} UTC.`,
          action("Lift", one.rule ?? "all", "The silence is lifted.", silence(one.rule, 0)),
        ),
      ),
      card(
        `${matching.length} ${matching.length === 1 ? "alert" : "alerts"}, the open and the newest first`,
        shown.length > 0
          ? shown.map(entry)
          : quiet(all.length > 0 ? "None matches the filter." : "Nothing unusual has happened."),
        shown.length < ordered.length &&
          h("p", {}, h("button", { type: "button", onclick: () => set({ all: "1" }) }, "Show all")),
      ),
    ],
  };
}
