// The syntax of `--columns`: pairs of a heading and what it holds, as in "Obs=date,Price=10Y".

import { parseTenor } from "../../rates/curves/tenor.ts";
import { type IsoDate, isIsoDate } from "../../rates/dates/dates.ts";
import { InputError } from "../../util/errors.ts";
import { type Label, parseLabel } from "../cells/labels.ts";
import { type Cell, textOf } from "../formats/grid.ts";
import type { ReadOptions } from "../options.ts";

export const ROLE_NAMES = ["date", "tenor", "maturity", "rate", "curve", "vintage"] as const;
export type RoleName = (typeof ROLE_NAMES)[number];

/** A column of rates is at a tenor, is a Svensson parameter, or is of a bond that matures on a date. */
export type StatedLabel = Label | { readonly kind: "maturity"; readonly date: IsoDate };

interface Statement {
  readonly key: string;
  readonly role: RoleName | StatedLabel;
}

const ROLE_SYNONYMS: Readonly<Record<string, RoleName>> = {
  value: "rate",
  yield: "rate",
  series: "tenor",
  term: "tenor",
};
const HELP = `A column holds a tenor such as 10Y, or one of ${ROLE_NAMES.join(", ")}.`;

export const simplifiedName = (cell: Cell): string => textOf(cell).normalize("NFKC").toLowerCase().replace(/\s+/g, " ");

function parseRole(written: string): Statement["role"] | undefined {
  const text = simplifiedName(written);
  const name =
    ROLE_NAMES.find((role) => role === text) ?? (Object.hasOwn(ROLE_SYNONYMS, text) ? ROLE_SYNONYMS[text] : undefined);
  if (name) return name;
  if (isIsoDate(text)) return { kind: "maturity", date: text };
  const label = parseLabel(text);
  if (label?.rest !== "") return undefined;
  return label.kind === "bare" ? { kind: "tenor", tenor: parseTenor(label.count), rest: "" } : label;
}

function statementOf(key: string, written: string): Statement {
  const role = parseRole(written);
  if (role && key.trim() !== "") return { key: key.trim(), role };
  throw new InputError(`--columns: "${key}=${written}" is not a heading and what it holds. ${HELP}`);
}

/** A heading may have commas and equals signs of its own, so a pair ends only at a comma after a role. */
export function parseStatements(columns: NonNullable<ReadOptions["columns"]>): Statement[] {
  if (typeof columns !== "string") return Object.entries(columns).map(([key, role]) => statementOf(key, role));

  const statements: Statement[] = [];
  let pending: string[] = [];
  for (const piece of columns.split(",")) {
    pending.push(piece);
    const [, key, role] = /^(.*)=([^=]*)$/s.exec(pending.join(",")) ?? [];
    if (key === undefined || role === undefined || !parseRole(role)) continue;
    statements.push(statementOf(key, role));
    pending = [];
  }
  const rest = pending.join(",").trim();
  if (rest === "") return statements;
  throw new InputError(`--columns: "${rest}" is not a heading and what it holds, as in "Price=10Y". ${HELP}`);
}
