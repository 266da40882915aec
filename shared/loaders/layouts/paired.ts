// Numbered pairs of columns, of which one holds a tenor and the other its rate, as in t1, t2, y1, y2.

import { firstOf, groupBy } from "../../util/collections.ts";
import { parseBareNumber, parseLabel } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import { isFilled } from "../formats/grid.ts";
import { distinctCells, headingOf, type Table } from "../tables/table.ts";
import type { Layout } from "./series.ts";
import { layoutOfColumns, type RateColumn } from "./wide.ts";

const TENOR_NAMES = /^(t|tt|ttm|tenor|term|mat|maturity)$/i;
const FEWEST_PAIRS = 3;

/** Undefined unless each column of tenors has the same tenor in every row. */
export function pairedLayout(table: Table): Layout | undefined {
  const numbered = table.columns.flatMap((column) => {
    const bare = parseBareNumber(headingOf(table, column));
    return bare ? [{ column, name: bare.rest, index: bare.count }] : [];
  });
  const families = [...groupBy(numbered, ({ name }) => name).values()].filter(
    (family) => family.length >= FEWEST_PAIRS,
  );
  const terms = families.find((family) => TENOR_NAMES.test(firstOf(family).name));
  if (!terms) return undefined;

  const tenorCells = new Map(
    terms.map(({ column, index }) => [index, distinctCells(table, column, 3).filter(isFilled)]),
  );
  if ([...tenorCells.values()].some((cells) => cells.length !== 1)) return undefined;

  const rates = families.filter((family) => family !== terms && family.length === terms.length).flat();
  const columns = rates.flatMap(({ column, name, index }): RateColumn[] => {
    const [cell] = tenorCells.get(index) ?? [];
    const label = parseLabel(cell);
    return label && (isNumber(cell) || label.kind === "tenor")
      ? [{ column, label, title: headingOf(table, column), curve: name }]
      : [];
  });
  if (columns.length < FEWEST_PAIRS) return undefined;

  const layout = layoutOfColumns(table, columns, "");
  const note = `The tenors are those in the columns ${headingOf(table, firstOf(terms).column)} and following.`;
  return { ...layout, keyColumns: [...layout.keyColumns, ...terms.map(({ column }) => column)], notes: [note] };
}
