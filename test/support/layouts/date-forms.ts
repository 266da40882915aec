// How dates and time stamps are written.

import type { ReadOptions } from "../../../shared/loaders/options.ts";
import { addDays, type IsoDate } from "../../../shared/rates/dates/dates.ts";

export interface DateForm {
  readonly write: (date: IsoDate) => string;
  /** What a user would say of it. */
  readonly options: Pick<ReadOptions, "dateFormat" | "timezone">;
}

const MONTHS = "January February March April May June July August September October November December".split(" ");

function form(pattern: string, dateFormat?: string): DateForm {
  function write(date: IsoDate): string {
    const [year = "", month = "", day = ""] = date.split("-");
    const name = MONTHS[Number(month) - 1] ?? "";
    const parts: Record<string, string> = {
      YYYY: year,
      YY: year.slice(2),
      MMMM: name,
      MMM: name.slice(0, 3),
      MM: month,
      M: String(Number(month)),
      DD: day,
      D: String(Number(day)),
    };
    return pattern.replace(/Y+|M+|D+/g, (part) => parts[part] ?? part);
  }
  return { write, options: dateFormat ? { dateFormat } : {} };
}

export const ISO_FORM = form("YYYY-MM-DD");

/** Forms that people also use in a title. */
export const DAY_FORMS: readonly DateForm[] = [
  ISO_FORM,
  form("DD/MM/YYYY", "dmy"),
  form("MM/DD/YYYY", "mdy"),
  form("DD.MM.YYYY", "dmy"),
  form("D MMMM YYYY"),
  form("MMM D, YYYY"),
  form("DD-MMM-YYYY"),
];

export const DATE_FORMS: readonly DateForm[] = [
  ...DAY_FORMS,
  ISO_FORM,
  ISO_FORM,
  ISO_FORM,
  form("YYYY/M/D"),
  form("YYYYMMDD"),
  form("M/D/YY", "mdy"),
  form("DD MMM YY", "dmy"),
  form("YYYY-MM-DD 00:00:00"),
  form("YYYY-MM-DDT00:00:00.000Z"),
  form("YYYY-MM-DD 00:00:00-05:00"),
  form("YYYY-MM-DDT17:30:00+09:00"),
  form("DD/MM/YYYY 16:30", "dmy"),
  { write: (date) => String(Date.parse(date)), options: {} },
];

/** Midnight in Tokyo, as a program writes it in UTC. */
export const TOKYO_MIDNIGHT: DateForm = {
  write: (date) => `${addDays(date, -1)}T15:00:00Z`,
  options: { timezone: "Asia/Tokyo" },
};
