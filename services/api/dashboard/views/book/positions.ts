// What a book holds and owes, row by row.
import { toBasisPoints } from "../../../../../shared/rates/curves/units.ts";
import type { BookRisk } from "../../../../../shared/rates/hedging/risk-today.ts";
import type { LeftOut } from "../../../../../shared/rates/instruments/security-spec.ts";
import { exhibitCard, subExhibit } from "../../elements/card.ts";
import { disclosure, h } from "../../elements/dom.ts";
import { csvColumn, numberColumn, proseColumn, secondary, table, textColumn } from "../../elements/table.ts";
import { fixed, money, signed } from "../../format.ts";
import { instrumentText } from "../../words/trades.ts";

/** A page stays quick with so many rows. The CSV has them all. */
export const MOST_ROWS = 200;
const MOST_ROWS_UNSCROLLED = 40;

export function leftOutTable(rows: readonly LeftOut[]) {
  const exhibit = table(
    rows,
    [
      textColumn("Holding", ({ id }) => id),
      numberColumn("Face", ({ face }) => face, money),
      proseColumn("Why", ({ reason }) => reason),
    ],
    { mostShown: MOST_ROWS },
  );
  exhibit.element.classList.add("short");
  return subExhibit(`Left out of every figure: ${rows.length}`, exhibit);
}

export const notesList = (notes: readonly string[]) =>
  h(
    "ul",
    {},
    notes.map((note) => h("li", {}, note)),
  );

type Position = BookRisk["positions"][number];

function kindText({ type, face }: Position): string {
  const isLong = (face ?? 0) >= 0;
  if (type === "swap") return isLong ? "swap, receives fixed" : "swap, pays fixed";
  return type === "future" ? `future, ${isLong ? "long" : "short"}` : type;
}

function nameOf({ id, type }: Position): string {
  if (type !== "cash") return instrumentText(id);
  return id
    .replace(/^cash since/, "coupons less payments since")
    .replace(/^cash of the hedge$/, "what the hedge has paid and cost");
}

/** A future's `maturity` is that of the bond to be delivered. */
const endOf = ({ type, maturity, settlement }: Position) => (type === "future" ? settlement : maturity);

export function positionsCard({ positions, leftOut, notes }: BookRisk) {
  const isLong = positions.length > MOST_ROWS;
  const rows = isLong ? positions.toSorted((a, b) => Math.abs(b.dv01) - Math.abs(a.dv01)) : positions;
  const exhibit = table(
    rows,
    [
      textColumn("Position", ({ id }) => id, nameOf),
      secondary(textColumn("Kind", ({ type }) => type, kindText)),
      csvColumn("Coupon", ({ coupon }) => coupon),
      secondary(textColumn("Maturity", endOf)),
      secondary(numberColumn("Face", ({ face }) => face, money)),
      secondary(
        numberColumn(
          "Clean price",
          ({ cleanPrice }) => cleanPrice,
          (price) => fixed(price, 3),
        ),
      ),
      secondary(
        numberColumn(
          "Yield, %",
          (position) => position.yield,
          (rate) => fixed(rate, 3),
        ),
      ),
      secondary(
        numberColumn(
          "Spread, bp",
          ({ spread }) => spread && toBasisPoints(spread),
          (spread) => fixed(spread, 1),
        ),
      ),
      numberColumn("Value", ({ value }) => value, money),
      numberColumn(
        "DV01",
        ({ dv01 }) => dv01,
        (dv01) => signed(dv01, 0),
      ),
      secondary(numberColumn("Part of value at risk", ({ valueAtRisk }) => valueAtRisk, money)),
    ],
    { mostShown: MOST_ROWS },
  );
  if (rows.length <= MOST_ROWS_UNSCROLLED) exhibit.element.classList.add("tall");
  return exhibitCard(
    isLong ? `Positions: the ${MOST_ROWS} of ${positions.length} with the most DV01` : "Positions",
    exhibit,
    leftOut.length > 0 && leftOutTable(leftOut),
    notes.length > 0 && disclosure("How these were valued", notesList(notes)),
  );
}
