import * as z from "zod";
import { tenorLabel } from "../../rates/curves/tenor.ts";
import type { Years } from "../../rates/curves/units.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import type { Finding } from "../finding.ts";
import { defineRule, type MeasuredDay } from "../rule.ts";

const MOST_LISTED = 3;

const heldBack = (date: IsoDate, reason: string): Finding => ({
  date,
  subject: "held",
  lasting: true,
  severity: "critical",
  text: `The day is held back, because ${reason}. Send a correction, or release the day if it is right.`,
  details: {},
});

function quotesSetAside({ date, setAside = [] }: MeasuredDay): Finding {
  const quotes = setAside
    .slice(0, MOST_LISTED)
    .map(({ tenor, rate, reason }) => `${tenorLabel(tenor)} at ${rate} was set aside: ${reason}.`);
  const rest = setAside.length > MOST_LISTED ? [`So were ${setAside.length - MOST_LISTED} more.`] : [];
  return {
    date,
    subject: "set-aside",
    lasting: false,
    severity: "warning",
    text: [...quotes, ...rest].join(" "),
    details: { tenors: setAside.map(({ tenor }) => tenor) },
  };
}

/** A run of held days is one alert, and so is a tenor that is set aside day after day. */
export const badQuote = defineRule({
  settings: z.strictObject({}),

  /** The memory is the tenors that were set aside on the day before. */
  onDay(day, { memory: before = [], isOpen }: { memory: readonly Years[] | undefined; isOpen: boolean }) {
    if (day.skipped?.held)
      return { memory: before, raise: isOpen ? undefined : heldBack(day.date, day.skipped.reason) };
    const tenors = (day.setAside ?? []).map(({ tenor }) => tenor);
    const hasNewTenor = tenors.some((tenor) => !before.includes(tenor));
    return {
      memory: tenors,
      raise: hasNewTenor ? quotesSetAside(day) : undefined,
      end: isOpen && !day.skipped ? "Days pass the guards again." : undefined,
    };
  },
});
