import { scheduleSchema } from "../../loaders/publishers/schedule.ts";
import { dateOf, type IsoDate } from "../../rates/dates/dates.ts";
import type { Finding } from "../finding.ts";
import { freshness } from "../freshness.ts";
import { defineRule } from "../rule.ts";

function overdueDay(expected: IsoDate, deadline: string, newest: IsoDate | null): Finding {
  const due = `${deadline.slice(0, 10)} ${deadline.slice(11, 16)} UTC`;
  const arrived = newest ? `The newest is of ${newest}` : "None has yet";
  const text = `The day's curve was due by ${due} and has not come. ${arrived}.`;
  return { date: expected, subject: "", lasting: true, severity: "critical", text, details: {} };
}

export const staleFeed = defineRule({
  settings: scheduleSchema,

  onClock(activity, schedule) {
    const { status, expected, deadline } = freshness(activity, schedule);
    const { newest, now } = activity;
    const holding = status === "stale" ? [overdueDay(expected, deadline, newest)] : [];
    const endReason = status === "fresh" ? `The curve is up to date, as of ${newest}.` : "No new day is expected.";
    const changesAt = status === "fresh" ? Date.parse(deadline) : undefined;
    return { date: dateOf(now), holding, endReason, changesAt };
  },
});
