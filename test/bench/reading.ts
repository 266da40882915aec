// The peak memory of `inspect` on the largest files of each kind that the limits allow.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import * as SheetJs from "@e965/xlsx";
import { zipSync } from "fflate";
import { total } from "../../shared/math/statistics.ts";
import { scratch } from "../support/cli.ts";
import {
  csvLine,
  inspectMeasured,
  longRows,
  type Panel,
  panelOf,
  quotedLine,
  transposedRows,
  wideRows,
  writeRows,
} from "../support/large-files.ts";
import { show } from "../support/real-data.ts";
import { workbook } from "../support/workbook.ts";
import { seconds } from "./measure.ts";
import { pythonWith } from "./python.ts";

/** Writes its files under a path's name, and gives their paths. */
type Writer = (path: string) => string | string[];

const TO_PARQUET =
  "import sys, pyarrow.csv as c, pyarrow.parquet as p; p.write_table(c.read_csv(sys.argv[1]), sys.argv[1])";

function save(path: string, content: string | Uint8Array) {
  writeFileSync(path, content);
  return path;
}

/** The panel's days, in so many parts. */
function split(panel: Panel, count: number): Panel[] {
  const days = Math.floor(panel.dates.length / count);
  return Array.from({ length: count }, (_, part) => ({
    ...panel,
    dates: panel.dates.slice(part * days, (part + 1) * days),
    rate: (day, tenor) => panel.rate(part * days + day, tenor),
  }));
}

const csvOf = (panel: Panel) => Buffer.from(Array.from(wideRows(panel), csvLine).join(""));
const typed = (rows: Iterable<string[]>) => Array.from(rows, (row) => row.map((cell) => Number(cell) || cell));

function recordsOf(rows: Iterable<string[]>) {
  const [heading, ...body] = typed(rows);
  return body.map((row) => Object.fromEntries(row.map((cell, i) => [heading[i], cell])));
}

function jsonByTenor({ dates, tenors, rate }: Panel) {
  const seriesOf = (tenor: number) => Object.fromEntries(dates.map((date, day) => [date, Number(rate(day, tenor))]));
  return JSON.stringify(Object.fromEntries(tenors.map((label, tenor) => [label, seriesOf(tenor)])));
}

function xmlOf(panel: Panel) {
  const [, ...rows] = longRows(panel);
  const elements = rows.map(
    ([date, tenor, rate]) => `<quote><date>${date}</date><tenor>${tenor}</tenor><rate>${rate}</rate></quote>`,
  );
  return `<quotes>${elements.join("\n")}</quotes>`;
}

function bookOf(panel: Panel, bookType: SheetJs.BookType): Uint8Array {
  const sheet = SheetJs.utils.aoa_to_sheet(typed(wideRows(panel)), { dense: true });
  return SheetJs.write(SheetJs.utils.book_new(sheet, "spot"), { type: "buffer", bookType });
}

function xlsRecord(type: number, ...words: number[]) {
  return Buffer.from(Uint16Array.of(type, 2 * words.length, ...words).buffer);
}

/** The densest form of .xls: bare records of 2003, with a row's numbers in hundredths, at six bytes each. */
function xlsOf({ dates, tenors, rate }: Panel) {
  const label = (row: number, column: number, text: string) => {
    const characters = Buffer.from(text.length % 2 ? `\0${text}` : `\0${text} `);
    const words = new Uint16Array(Uint8Array.from(characters).buffer);
    return xlsRecord(0x204, row, column, 0, characters.length - 1, ...words);
  };
  const rows = dates.flatMap((date, day) => {
    const numbers = tenors.flatMap((_, tenor) => [0, 4 * Math.round(100 * Number(rate(day, tenor))) + 3, 0]);
    return [label(day + 1, 0, date), xlsRecord(0xbd, day + 1, 1, ...numbers, tenors.length)];
  });
  const heading = ["date", ...tenors].map((text, column) => label(0, column, text));
  return Buffer.concat([xlsRecord(0x809, 0x600, 0x10, 0, 0, 0, 0, 0, 0), ...heading, ...rows, xlsRecord(0x0a)]);
}

function htmlOf(panel: Panel) {
  const rows = Array.from(wideRows(panel), (cells) => `<tr><td>${cells.join("</td><td>")}</td></tr>`);
  return `<table>${rows.join("\n")}</table>`;
}

function asParquet(path: string) {
  execFileSync(pythonWith("pyarrow"), ["-c", TO_PARQUET, path]);
  return path;
}

const LONG = panelOf(20_000, 200);
const LONGEST = panelOf(24_990, 200, 12);
const WIDEST = panelOf(14_900, 1000, 15);

const CASES: Record<string, Writer> = {
  "CSV: 4 million rows": (path) => writeRows(path, longRows(LONG)),
  "CSV: 4 million rows in gzip": (path) =>
    save(path, gzipSync(readFileSync(writeRows(path, longRows(LONG))), { level: 1 })),
  "CSV: 5 million rows of distinct rates; quoted; CRLF": (path) => writeRows(path, longRows(LONGEST), quotedLine),
  "CSV: 15 million distinct rates; wide": (path) => writeRows(path, wideRows(WIDEST)),
  "CSV: the same transposed": (path) => writeRows(path, transposedRows(WIDEST)),
  "CSV: the same in 10 files": (path) => split(WIDEST, 10).map((part, i) => writeRows(`${path}${i}`, wideRows(part))),
  "CSV: 15 million rates in a zip of 100; not compressed": (path) =>
    save(
      path,
      zipSync(Object.fromEntries(split(panelOf(14_800, 1000, 5), 100).map((part, i) => [`${i}.csv`, csvOf(part)])), {
        level: 0,
      }),
    ),
  "CSV: 15 million rates between spaces": (path) =>
    writeRows(path, wideRows(panelOf(14_900, 1000, 5)), (cells) => `${cells.join(" ")}\n`),
  "CSV: 12 million rates in UTF-16": (path) => writeRows(path, wideRows(panelOf(12_000, 1000, 3)), csvLine, "utf16le"),
  "JSON: 3 million values in records": (path) =>
    save(path, JSON.stringify(recordsOf(longRows(panelOf(3740, 200, 15))))),
  "JSON: 3 million values in wide records": (path) =>
    save(path, JSON.stringify(recordsOf(wideRows(panelOf(14_700, 200, 12))))),
  "JSON: 5 million cells by tenor and date": (path) => save(path, jsonByTenor(panelOf(8300, 200, 15))),
  "XML: 1.5 million elements": (path) => save(path, xmlOf(panelOf(1870, 200, 12))),
  "xlsx: a sheet of 2 million cells": (path) => save(path, bookOf(panelOf(9800, 200, 15), "xlsx")),
  "xlsx: 5 million cells in long sheets": (path) =>
    save(
      path,
      workbook(
        Object.fromEntries(split(panelOf(7920, 200, 15), 4).map((part, i) => [`spot ${i}`, typed(longRows(part))])),
      ),
    ),
  "xls: 1 million cells": (path) => save(path, xlsOf(panelOf(4950, 200))),
  "ods: at its limit": (path) => save(path, bookOf(panelOf(1400, 200), "ods")),
  "HTML: at its limit": (path) => save(path, htmlOf(panelOf(7900, 200))),
  "Parquet: 5 million rows": (path) => asParquet(writeRows(path, longRows(LONGEST))),
  "Parquet: 15 million distinct rates": (path) => asParquet(writeRows(path, wideRows(panelOf(14_900, 1000, 3)))),
};

export async function run() {
  const wanted = new RegExp(process.env.READING_CASES ?? "");
  const rows = [];
  for (const [name, write] of Object.entries(CASES).filter(([name]) => wanted.test(name))) {
    const folder = scratch();
    const paths = [write(join(folder, "rates"))].flat();
    const size = total(paths.map((path) => statSync(path).size)) / 2 ** 20;
    const running = inspectMeasured(paths);
    const took = await seconds(() => running);
    const { status, stderr, megabytes } = await running;
    if (status !== 0) throw new Error(`${name}: ${stderr}`);
    rows.push([name, size, took, megabytes]);
    rmSync(folder, { recursive: true });
  }
  show("file, its MB, seconds, peak resident MB", rows);
}
