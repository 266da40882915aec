// The least xlsx file that a spreadsheet opens.
import { zipSync } from "fflate";
import { bytes } from "./curves.ts";

const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN_NAMESPACE = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;

const columnLetter = (column: number) => String.fromCharCode("A".charCodeAt(0) + column);
const sheetPath = (i: number) => `worksheets/sheet${i}.xml`;

function cellXml(value: unknown, address: string): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "number") return `<c r="${address}"><v>${value}</v></c>`;
  return `<c r="${address}" t="inlineStr"><is><t>${value}</t></is></c>`;
}

function rowXml(cells: unknown[], rowNumber: number): string {
  const written = cells.map((value, column) => cellXml(value, `${columnLetter(column)}${rowNumber}`));
  return `<row r="${rowNumber}">${written.join("")}</row>`;
}

function sheetXml(rows: unknown[][]): string {
  const written = rows.map((cells, i) => rowXml(cells, i + 1));
  return `<worksheet ${MAIN_NAMESPACE}><sheetData>${written.join("")}</sheetData></worksheet>`;
}

function workbookXml(names: string[]): string {
  const sheets = names.map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="r${i}"/>`);
  return `<workbook ${MAIN_NAMESPACE} xmlns:r="${RELATIONSHIPS}"><sheets>${sheets.join("")}</sheets></workbook>`;
}

function relationshipsXml(names: string[]): string {
  const links = names.map(
    (_, i) => `<Relationship Id="r${i}" Type="${RELATIONSHIPS}/worksheet" Target="${sheetPath(i)}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${links.join("")}</Relationships>`;
}

/** From each sheet's name and rows. */
export function workbook(sheets: Record<string, unknown[][]>) {
  const names = Object.keys(sheets);
  const parts: Record<string, Uint8Array> = {
    "xl/workbook.xml": bytes(workbookXml(names)),
    "xl/_rels/workbook.xml.rels": bytes(relationshipsXml(names)),
  };
  for (const [i, name] of names.entries()) parts[`xl/${sheetPath(i)}`] = bytes(sheetXml(sheets[name]));
  return zipSync(parts);
}
