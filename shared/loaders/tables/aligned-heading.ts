import { isTextDate } from "../cells/date-cells.ts";
import { parseLabel } from "../cells/labels.ts";
import { type Cells, type Grid, isFilled, textOf } from "../formats/grid.ts";
import { DATE_WORDS } from "./heading-words.ts";

/** Shifts a heading that lacks its first cell. R writes none above its row names, and spaces cannot show an empty one. */
export function alignedHeading(written: Cells, firstRow: Cells, grid: Grid): Cells {
  const cells = grid.isSpaced && written[0] === "#" ? written.slice(1) : written;
  const isOneShort = cells.length === firstRow.length - 1 && isFilled(firstRow.at(-1));
  if (!isOneShort) return cells;

  const first = textOf(cells[0]);
  const followsRowNumbers = /^dates?$/i.test(first) && /^\d{1,4}$/.test(textOf(firstRow[0]));
  const namesOnlySeries =
    cells.length > 1 && !DATE_WORDS.test(first) && cells.every((cell) => isFilled(cell) && !parseLabel(cell));
  const isShifted = parseLabel(first) || followsRowNumbers || (namesOnlySeries && isTextDate(firstRow[0]));
  return isShifted ? ["", ...cells] : cells;
}
