// What a book holds and owes, row by row.
import { toBasisPoints } from "../../../../../shared/rates/curves/units.ts";
import type { BookRisk } from "../../../../../shared/rates/hedging/risk-today.ts";
import type { LeftOut } from "../../../../../shared/rates/instruments/security-spec.ts";
import { exhibitCard, subExhibit } from "../../elements/card.ts";
import { disclosure, h } from "../../elements/dom.ts";
import { csvColumn, numberColumn, proseColumn, secondary, table, textColumn } from "../../elements/table.ts";
import { fixed, money, signed } from "../../format.ts";
import { instrumentText } from "../../words/book.ts";

/** A page stays quick with so many rows. The CSV has them all. */
export const MOST_ROWS = 200;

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

export function positionsCard({ positions, leftOut, notes }: BookRisk) {
  const isLong = positions.length > MOST_ROWS;
  const rows = isLong ? positions.toSorted((a, b) => Math.abs(b.dv01) - Math.abs(a.dv01)) : positions;
  const exhibit = table(
    rows,
    [
      textColumn(
        "Position",
        ({ id }) => id,
        ({ id }) => instrumentText(id),
      ),
      secondary(textColumn("Kind", ({ type }) => type)),
      csvColumn("Coupon", ({ coupon }) => coupon),
      secondary(textColumn("Maturity", ({ maturity }) => maturity)),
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
      secondary(numberColumn("Share of value at risk", ({ valueAtRisk }) => valueAtRisk, money)),
    ],
    { mostShown: MOST_ROWS },
  );
  return exhibitCard(
    isLong ? `Positions: the ${MOST_ROWS} of ${positions.length} with the most DV01` : "Positions",
    exhibit,
    leftOut.length > 0 && leftOutTable(leftOut),
    notes.length > 0 && disclosure("How these were valued", notesList(notes)),
  );
}
