// The fields for a book's holdings and cash flows, and what was understood of each.
import { total } from "../../../../../shared/math/statistics.ts";
import { tenorLabel } from "../../../../../shared/rates/curves/tenor.ts";
import { BOND_MARKET_NAMES } from "../../../../../shared/rates/instruments/choices.ts";
import { counted } from "../../../../../shared/util/format.ts";
import type { Reply } from "../../client.ts";
import { subExhibit } from "../../elements/card.ts";
import { box, figure } from "../../elements/dom.ts";
import { numberColumn, table, textColumn } from "../../elements/table.ts";
import { capitalised, fixed, money } from "../../format.ts";
import { leftOutTable, MOST_ROWS, notesList } from "../book/positions.ts";
import { FileField, type ReadingChoice } from "./file-field.ts";

export type HoldingsInspection = Reply<"holdingsInspectionSchema">;
export type CashFlowsInspection = Reply<"cashFlowsInspectionSchema">;
type Position = NonNullable<HoldingsInspection["holdings"]>["positions"][number];

const MARKET: ReadingChoice = {
  label: "Market",
  parameter: "market",
  options: [["", "as the file shows"], ...BOND_MARKET_NAMES],
};
const UNIT: ReadingChoice = {
  label: "Amounts",
  parameter: "unit",
  options: [
    ["", "as the file shows"],
    ["1", "in units"],
    ["1000", "in thousands"],
    ["1000000", "in millions"],
  ],
};

interface PositionRow {
  readonly name: string;
  readonly kind: string;
  readonly face: number;
  readonly coupon?: number | undefined;
  readonly maturity?: string | undefined;
  readonly price?: number | undefined;
}

function rowOf(position: Position): PositionRow {
  if ("instrument" in position) return { name: position.instrument, kind: "hedge instrument", face: position.face };
  const name = position.id;
  switch (position.type) {
    case "cash":
      return { name, kind: "cash", face: position.amount };
    case "swap": {
      const { side, notional, rate, maturity, tenor = 0 } = position;
      const coupon = rate === "par" ? undefined : rate;
      return { name, kind: `swap, ${side} fixed`, face: notional, coupon, maturity: maturity ?? tenorLabel(tenor) };
    }
    case "future":
      return { ...position, name, kind: "future", face: position.contracts * position.contractSize };
    default:
      return { ...position, name, kind: position.type };
  }
}

function presentHoldings({ holdings, totals }: HoldingsInspection) {
  if (!holdings) return undefined;
  const { positions, leftOut, notes, date } = holdings;
  const figures = totals.map(({ type, count, face }) => figure(capitalised(type), money(face), counted(count, "row")));
  const exhibit = table(
    positions.map(rowOf),
    [
      textColumn("Holding", ({ name }) => name),
      textColumn("Kind", ({ kind }) => kind),
      numberColumn(
        "Coupon, %",
        ({ coupon }) => coupon,
        (coupon) => fixed(coupon, 3),
      ),
      textColumn("Maturity", ({ maturity }) => maturity),
      numberColumn("Face", ({ face }) => face, money),
      numberColumn(
        "Price",
        ({ price }) => price,
        (price) => fixed(price, 3),
      ),
    ],
    { mostShown: MOST_ROWS },
  );
  exhibit.element.classList.add("short");
  return [
    box("figures", figures, date && figure("Held on", date)),
    notesList(notes),
    subExhibit("Holdings as they were read", exhibit),
    leftOut.length > 0 && leftOutTable(leftOut),
  ];
}

function presentCashFlows({ liability }: CashFlowsInspection) {
  const { flows = [], notes = [] } = liability ?? {};
  const dueOf = ({ date, tenor = 0 }: (typeof flows)[number]) => date ?? `in ${tenorLabel(tenor)}`;
  const exhibit = table(flows, [textColumn("Due", dueOf), numberColumn("Amount", ({ amount }) => amount, money)], {
    mostShown: MOST_ROWS,
  });
  exhibit.element.classList.add("short");
  const ends = [flows[0], flows.at(-1)].map((flow) => flow && dueOf(flow));
  return [
    box(
      "figures",
      figure("Payments", money(flows.length)),
      figure("Their sum", money(total(flows.map(({ amount }) => amount)))),
      figure("First", ends[0]),
      figure("Last", ends[1]),
    ),
    notesList(notes),
    subExhibit("Payments as they were read", exhibit),
  ];
}

export function holdingsField(): FileField<HoldingsInspection> {
  return new FileField({
    label: "A file of holdings",
    path: "inspections/holdings",
    choices: [MARKET],
    present: presentHoldings,
  });
}

export function cashFlowsField(): FileField<CashFlowsInspection> {
  return new FileField({
    label: "A file of cash flows",
    path: "inspections/cash-flows",
    choices: [UNIT],
    present: presentCashFlows,
  });
}
