// A parsed JSON or XML document to a grid: a legend of its series, a heading row, and a row for each record.
import { InputError } from "../../../util/errors.ts";
import { type Cells, checkSize, type Grid, gridOfCells, gridOfRows } from "../grid.ts";
import { LIMITS } from "../limits.ts";
import { jsonStatObservations } from "./json-stat.ts";
import { descriptionsIn, type Legend } from "./legends.ts";
import { tableOf } from "./records.ts";
import { sdmxObservations } from "./sdmx-json.ts";
import { leaveOut, type Table, TooManyCells } from "./table.ts";
import { cellOf, isMatrix } from "./values.ts";

interface DescribedTable {
  readonly table: Table;
  readonly legend: Legend;
}

const recordPlace = (row: number, column: number) => `record ${row}, field ${column + 1}`;

/** Takes the descriptions out of the document. */
function describedTable(document: unknown): DescribedTable {
  const observations = sdmxObservations(document) ?? jsonStatObservations(document);
  if (observations) return observations;

  const descriptions = descriptionsIn(document);
  const removed = descriptions.map(({ parent, key, path }) => ({ path, value: parent[key] }));
  for (const { parent, key } of descriptions) Reflect.deleteProperty(parent, key);

  const table = tableOf(document, { path: "", lists: [], isDated: false });
  for (const { path, value } of removed) leaveOut(table, path, value, "it describes the series");
  return { table, legend: new Map(descriptions.flatMap(({ legend }) => [...legend])) };
}

/** A code and its label, for each code that is a heading or a cell. */
function legendRows({ table, legend }: DescribedTable): Cells[] {
  const used = new Map<string, string>();
  if (legend.size === 0) return [];
  for (const [heading, cells] of table.columns) {
    // A heading may be a code with the name of a field before or after it, as in "V39055.value".
    const codes = [heading, heading.replace(/\.[^.]*$/, ""), heading.replace(/^[^.]*\./, "")];
    const label = codes.map((code) => legend.get(code)).find(Boolean);
    if (label) used.set(heading, label);
    for (const cell of cells) {
      if (typeof cell === "string" && legend.has(cell)) used.set(cell, legend.get(cell)!);
    }
  }
  return [...used];
}

function gridOfTable(name: string, described: DescribedTable): Grid {
  const { table } = described;
  const columns = [...table.columns.values()];
  const legend = legendRows(described);
  const top = [...legend, [...table.columns.keys()]];
  const rowCount = top.length + table.rowCount;
  const width = Math.max(columns.length, legend[0]?.length ?? 0);
  checkSize(name, { rows: rowCount, columns: width });

  function cell(row: number, column: number) {
    if (row < top.length) return top[row]?.[column];
    return row < rowCount && columns[column] ? (columns[column][row - top.length] ?? null) : undefined;
  }
  function row(index: number): Cells {
    if (index < top.length || index >= rowCount) return top[index] ?? [];
    return columns.map((cells) => cells[index - top.length] ?? null);
  }
  function place(index: number, column: number): string {
    const [code] = legend[index] ?? [];
    return code === undefined ? recordPlace(index - legend.length, column) : `the description of ${code}`;
  }
  return gridOfCells({ rowCount, width, cell, row }, { name, place, leftOut: table.leftOut });
}

export function treeGrid(name: string, document: unknown): Grid {
  if (isMatrix(document)) {
    const rows = document.map((row) => row.map(cellOf));
    return gridOfRows(rows, { name, place: recordPlace });
  }
  try {
    return gridOfTable(name, describedTable(document));
  } catch (error) {
    if (!(error instanceof TooManyCells)) throw error;
    throw new InputError(
      `${name}: as a table it is over the limit of ${LIMITS.parsedCells} cells or ${LIMITS.columns} columns. Export it as CSV.`,
    );
  }
}

export function nestedTooDeeply(name: string): InputError {
  return new InputError(`${name}: it is nested more than ${LIMITS.nesting} levels deep. Export a flat table.`);
}
