// Dates within a title, a code or a file's name.
import { isDate } from "./date-cells.ts";

const NUMERIC = String.raw`\d{4}[-/._年]\d\d?[-/._月]\d\d?日?|\d\d?[-/._]\d\d?[-/._](?:\d{4}|\d\d)|(?:19|20)\d\d[01]\d[0-3]\d`;
const DAY_FIRST = String.raw`\d\d?(?:st|nd|rd|th|\.)?(?: de |[ _-])?\p{L}{3,9}\.?(?: de |[ ,_-]*)(?:\d{4}|\d\d)`;
const MONTH_FIRST = String.raw`\p{L}{3,9}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}`;
/** Within a lookahead, so that words which only look like a date do not hide one that overlaps them. */
const DATE = new RegExp(String.raw`(?<!\d)(?=(${NUMERIC}|${DAY_FIRST}|(?<!\p{L})${MONTH_FIRST})(?!\d))`, "gu");

/** Each is written so that `parseDateCell` reads it. */
export function datesInText(text: string): string[] {
  const dates: string[] = [];
  let end = 0;
  for (const { 1: written = "", index } of text.matchAll(DATE)) {
    const date = written.replaceAll("_", "-");
    if (index < end || !isDate(date)) continue;
    dates.push(date);
    end = index + written.length;
  }
  return dates;
}
