// One alert, as every view shows it.
import { alertAddress } from "../../../../shared/alerts/address.ts";
import type { Alert } from "../../../../shared/alerts/messages.ts";
import { isIsoDate } from "../../../../shared/rates/dates/dates.ts";
import { curvePath, getAll, send } from "../client.ts";
import { actionButton } from "../elements/controls.ts";
import { badge, box, h, link, notice, quiet } from "../elements/dom.ts";
import { csvColumn, pageColumn, proseColumn, table, textColumn } from "../elements/table.ts";
import { shortDate } from "../format.ts";
import { alertText, alertTitle, STATUS_TITLES } from "../words/alerts.ts";

const STATUS_VERDICTS = { open: "bad", acknowledged: "warn", resolved: "good", past: "plain" } as const;

export function acknowledgeButton({ curve, id, status }: Alert) {
  const acknowledge = () => send(curvePath(curve, "alerts", id, "acknowledge"));
  return status === "open" && actionButton("Acknowledge", id, "Acknowledged.", acknowledge);
}

function badges({ status, severity, unsent }: Alert) {
  return [
    badge(STATUS_TITLES[status], STATUS_VERDICTS[status]),
    severity === "critical" && [" ", badge(severity, "bad")],
    unsent === "silenced" && [" ", badge("silenced", "plain")],
  ];
}

function description(alert: Alert) {
  const { resolved } = alert;
  return [alertText(alert), resolved && quiet(`Resolved on ${shortDate(resolved.date)}: ${resolved.reason}`)];
}

/** Each alert links to the view of its subject. */
export function alertsTable(alerts: readonly Alert[], mostShown?: number) {
  const exhibit = table(
    alerts,
    [
      textColumn("Date", ({ date }) => date),
      textColumn("Kind", alertTitle, (alert) => link(alertAddress(alert), alertTitle(alert))),
      textColumn("State", ({ status }) => STATUS_TITLES[status], badges),
      csvColumn("Severity", ({ severity }) => severity),
      proseColumn("What happened", alertText, description),
      alerts.some(({ status }) => status === "open") && pageColumn("", acknowledgeButton),
    ],
    { mostShown },
  );
  exhibit.element.classList.add("stacked");
  return exhibit;
}

/** The alert that an address names, for the top of its view. An id starts with the alert's date. */
export async function linkedAlert(curve: string, id: string | null) {
  if (id === null) return undefined;
  const date = id.slice(0, "YYYY-MM-DD".length);
  const ofDay = isIsoDate(date) ? await getAll<Alert>(curvePath(curve, "alerts"), { from: date, to: date }) : [];
  const alert = ofDay.find((candidate) => candidate.id === id);
  if (!alert) return notice("The alert that this link names is not on record for this curve.");

  const title = h("b", {}, `Alert of ${shortDate(alert.date)}: ${alertTitle(alert)}`);
  const heading = box("bar", title, h("span", {}, badges(alert)), acknowledgeButton(alert));
  return h("article", { className: "notice" }, heading, description(alert));
}
