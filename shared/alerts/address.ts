// Where the dashboard shows what an alert is about. The dashboard bundles this file, so it must not load zod.
import type { Alert } from "./messages.ts";

type Addressed = Pick<Alert, "id" | "curve" | "rule" | "date" | "subject" | "details">;

interface Place {
  readonly view: "curve" | "history" | "book" | "models" | "operations";
  readonly parameters?: Readonly<Record<string, string | undefined>>;
}

/** In place of the curve, in an alert about the whole deployment. */
export const ALL_CURVES = "*";

/** It is read from the end, since the subject may begin with a name of the user's choice. */
const RATE_IN_SUBJECT = /(\S+) (?:above|below|moveBp|moveSd) \S+(?: \(cannot be evaluated\))?$/;

function placeOf({ rule, date, subject, details }: Addressed): Place {
  switch (rule) {
    case "shock":
    case "long-end":
    case "bad-quote":
      return { view: "curve", parameters: { date } };
    case "volatility":
      return { view: "history" };
    case "custom":
      return { view: "history", parameters: { rate: RATE_IN_SUBJECT.exec(subject)?.[1] } };
    case "hedge":
    case "risk":
      return { view: "book", parameters: { book: details.book, date } };
    case "refit":
      return { view: "models", parameters: { model: details.model } };
    default:
      return { view: "operations" };
  }
}

/** The hash part of the dashboard's address, such as `#/curve?curve=usd&date=2020-03-09&alert=ID`. */
export function alertAddress(alert: Addressed): string {
  const { view, parameters } = placeOf(alert);
  const curve = alert.curve === ALL_CURVES ? undefined : alert.curve;
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries({ curve, ...parameters, alert: alert.id })) {
    if (value !== undefined) query.set(name, value);
  }
  return `#/${view}?${query}`;
}

/** The whole address, if the dashboard's own is known. */
export function alertLink(publicUrl: string | undefined, alert: Addressed): string | undefined {
  if (publicUrl === undefined) return undefined;
  const { origin, pathname } = new URL(publicUrl);
  // The page names its files and the API by relative paths, which need the slash.
  const folder = pathname.endsWith("/") ? pathname : `${pathname}/`;
  return origin + folder + alertAddress(alert);
}
