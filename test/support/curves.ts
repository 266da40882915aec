import { zipSync } from "fflate";
import { type DatedRates, toPanel } from "../../shared/rates/curves/curve.ts";
import { prepareDays } from "../../shared/rates/curves/prepare.ts";
import { simulateMarket } from "../../shared/rates/curves/simulated-market.ts";
import { tenorLabel } from "../../shared/rates/curves/tenor.ts";
import { toCsv } from "../../shared/util/csv.ts";

export const quotes = (days: number, seed = 1) => simulateMarket({ seed, days });
export const zeros = (days: number, seed = 1) =>
  prepareDays(quotes(days, seed), { guards: true }).map(({ zero }) => zero!);

export function rowsOf(curves: readonly DatedRates[], label = tenorLabel) {
  const { dates, tenors, rates } = toPanel(curves);
  return [["date", ...tenors.map(label)], ...dates.map((date, t) => [date, ...rates[t]])];
}

export const csvOf = (curves: readonly DatedRates[], label = tenorLabel) => toCsv(rowsOf(curves, label));
export const bytes = (text: string) => new TextEncoder().encode(text);

/** The least workbook that a spreadsheet opens. */
export function workbook(sheets: Record<string, unknown[][]>) {
  const cell = (value: unknown, at: string) =>
    value === null || value === undefined
      ? ""
      : typeof value === "number"
        ? `<c r="${at}"><v>${value}</v></c>`
        : `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const sheet = (rows: unknown[][]) =>
    rows.map(
      (row, r) =>
        `<row r="${r + 1}">${row.map((value, c) => cell(value, String.fromCharCode(65 + c) + (r + 1))).join("")}</row>`,
    );
  const names = Object.keys(sheets);
  const base = "http://schemas.openxmlformats.org";
  const main = `xmlns="${base}/spreadsheetml/2006/main"`;
  const links = names.map(
    (_, i) =>
      `<Relationship Id="r${i}" Type="${base}/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet${i}.xml"/>`,
  );
  return zipSync({
    "xl/workbook.xml": bytes(
      `<workbook ${main} xmlns:r="${base}/officeDocument/2006/relationships"><sheets>${names.map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="r${i}"/>`).join("")}</sheets></workbook>`,
    ),
    "xl/_rels/workbook.xml.rels": bytes(
      `<Relationships xmlns="${base}/package/2006/relationships">${links.join("")}</Relationships>`,
    ),
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/worksheets/sheet${i}.xml`,
        bytes(`<worksheet ${main}><sheetData>${sheet(sheets[name]).join("")}</sheetData></worksheet>`),
      ]),
    ),
  });
}
