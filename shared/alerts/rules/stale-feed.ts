import { scheduleSchema } from "../../loaders/publishers/schedule.ts";
import { dateOf } from "../../rates/dates/dates.ts";
import type { Finding } from "../finding.ts";
import { freshness } from "../freshness.ts";
import { defineRule } from "../rule.ts";

export const staleFeed = defineRule({
  settings: scheduleSchema,

  onClock(curve, schedule) {
    const { status, expected, deadline } = freshness(curve, schedule);
    const { newest } = curve.head;
    const holding: Finding[] = [];
    if (status === "stale") {
      const due = `${deadline!.slice(0, 10)} ${deadline!.slice(11, 16)} UTC`;
      const text = `The day's curve was due by ${due} and has not come. ${newest ? `The newest is of ${newest}` : "None has yet"}.`;
      holding.push({ date: expected!, subject: "", lasting: true, severity: "critical", text, details: {} });
    }
    const endReason = status === "fresh" ? `The curve is up to date, as of ${newest}.` : "No new day is expected.";
    return { date: dateOf(curve.now), holding, endReason };
  },
});
