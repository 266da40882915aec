// Finds the table of a file of fills, and what each of its columns holds.
import { InputError } from "../../util/errors.ts";
import { countFilled, type Grid, type GridRow, textOf } from "../formats/grid.ts";
import { filledRows, firstTextOf, type HeadedTable, withUnitRow, wordsOf } from "./headed-table.ts";
import { isHedgeName } from "./instrument-names.ts";

const ROLES = [
  "instrument",
  "quantity",
  "face",
  "side",
  "price",
  "trade date",
  "list date",
  "fee",
  "fill id",
  "ignore",
];

const FILLED = "(last|fill(ed)?|exec(uted|ution)?|traded?|done|deal)";

/** For each column its headings, the best first. */
const HEADINGS = {
  instrument: [
    /^(instrument|contract)( id| name)?$/,
    /instrument(?! type)|contract$/,
    /^(cusip|isin|(security|sec) ?(id|identifier))$/,
    /\b(cusip|isin)\b/,
    /^(symbol|ticker|security|identifier|id)$/,
  ],
  face: [new RegExp(`^${FILLED} ?(face|notional|nominal)`), /face|notional/, /^(nominal|par)\b(?!.*(rate|yield))/],
  quantity: [
    new RegExp(`^${FILLED} ?(quantity|qty|size|lots|contracts)|^(quantity|qty) (filled|executed|done)|^filled$`),
    /^(quantity|qty|contracts|lots|size)\b/,
  ],
  amount: [/^amount/, /amount/],
  price: [
    new RegExp(`^${FILLED} ?(price|px|rate|at|level)\\b`),
    /^((clean|avg|average) ?)?(price|px)\b(?!.*(dirty|currency|type))/,
    /^(fixed )?rate\b/,
  ],
  fee: [/^(commission|comm|fees?)\b(?!.*(currency|type|rate))/],
  listDate: [/^list( date)?$/],
  date: [
    /^(trade|fill|execution|deal) ?date/,
    /^date\b/,
    /^(?!.*(matur|expir|update|settle|list|start|effective)).*date/,
    /settle.*date/,
  ],
  reference: [
    /^(fill|exec(ution)?|trade|deal|ticket|transaction) ?(id|ref(erence)?|number|no\.?|#)$/,
    /^(ticket|ref(erence)?|identifier|id)$/,
  ],
  status: [/^((order|trade|fill) )?status$/],
};
const TOTAL_OR_REMARK = /^(((grand|sub)[ -]?)?total|sum\b|summe|source|note)/i;

export function columnOf(heading: readonly string[], role: keyof typeof HEADINGS): number | undefined {
  const columns = HEADINGS[role].map((words) => heading.findIndex((text) => words.test(wordsOf(text))));
  return columns.find((column) => column >= 0);
}

/** A broker's amount is the money paid. It is taken for the face only where no column is better. */
export function columnsOf(heading: readonly string[]) {
  const instrument = columnOf(heading, "instrument");
  const others = heading.map((text, column) => (column === instrument ? "" : text));
  const face = columnOf(others, "face");
  const quantity = columnOf(others, "quantity");
  const amount = face === undefined ? columnOf(others, "amount") : undefined;
  const mayBeMoney = quantity !== undefined && columnOf(others, "price") !== undefined;
  return {
    instrument,
    face: mayBeMoney ? face : (face ?? amount),
    amount: mayBeMoney ? amount : undefined,
    quantity,
    others,
  };
}

/** From `Executed At=price,Sym=instrument`: by a heading's words, the usual heading of what it holds. */
export function statedNames(columns: string | undefined): Map<string, string> {
  const pairs = (columns?.split(",") ?? []).map((pair) => {
    const [heading = "", role = ""] = pair.split("=").map((part) => wordsOf(part.trim()));
    if (heading !== "" && ROLES.includes(role)) return [heading, role] as const;
    throw new InputError(
      `--columns: "${pair}" is not a heading and what it holds. That is one of ${ROLES.join(", ")}.`,
    );
  });
  return new Map(pairs);
}

export function findFills(grid: Grid, names: ReadonlyMap<string, string>): HeadedTable[] {
  const stated = [...names.values()];
  const nameOf = (text: string) => names.get(wordsOf(text)) ?? (stated.includes(wordsOf(text)) ? "" : text);
  const headingOf = ({ cells }: GridRow) => cells.map(textOf).map(nameOf);
  function isHeading(row: GridRow): boolean {
    const { instrument, face, quantity } = columnsOf(headingOf(row));
    return instrument !== undefined && (face ?? quantity) !== undefined;
  }

  const all = filledRows(grid, isHeading);
  const at = all.findIndex(isHeading);
  const heading = all[at] && headingOf(all[at]);
  if (!heading) return [];

  const instrument = columnOf(heading, "instrument")!;
  const isRemark = (row: GridRow) => {
    const text = firstTextOf(row);
    const isSentence = countFilled(row.cells) === 1 && /^\p{L}+ .* /u.test(text);
    return (isSentence || TOTAL_OR_REMARK.test(text)) && !isHedgeName(textOf(row.cells[instrument]));
  };
  const body = all.slice(at + 1);
  const rows = body.filter((row) => !isRemark(row));
  return [withUnitRow({ grid, titles: all.slice(0, at), heading, rows, remarks: body.filter(isRemark) })];
}
