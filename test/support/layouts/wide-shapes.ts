// Tables with a column for each tenor.

import { addDays } from "../../../shared/rates/dates/dates.ts";
import * as decoys from "./decoys.ts";
import { curveSeries, decoySeries, MARKETS, type Series } from "./decoys.ts";
import { PLAIN_SPELLINGS } from "./tenor-spellings.ts";
import type { Rows, Sheet, Writer } from "./writer.ts";

export const DATE_HEADINGS = ["Date", "Date", "date", "DATE", "observation_date", "TIME_PERIOD", "Datum", "As of"];

const statedColumns = (columns: readonly Series[], dateAt: number) =>
  [`#${dateAt + 1}=date`, ...columns.flatMap(({ months }, i) => (months ? [`#${i + 1}=${months}M`] : []))].join(",");

/** The series beside a column of dates. `groups` is a row of headings above theirs. */
function wideTable(writer: Writer, series: readonly Series[], groups?: readonly string[]): Sheet {
  const { draws } = writer;
  const counter = decoys.rowCounter(writer);
  const dateHeading = counter.length === 0 && draws.chance(0.1) ? "" : draws.oneOf(DATE_HEADINGS);
  const dates: Series = { name: dateHeading, cell: (date) => writer.date(date) };
  const remarks = decoys.remarkColumns(writer);
  const before = draws.chance(0.2) && dateHeading !== "" ? [...counter, ...remarks] : counter;
  const columns = [...before, dates, ...series, ...remarks.filter((remark) => !before.includes(remark))];

  const indent = before.map(() => "");
  const hasRates = columns.map(({ months }) => months !== undefined);
  const rows: Rows = [
    ...(groups ? [[...indent, "", ...groups]] : []),
    columns.map(({ name }) => name),
    ...decoys.headingRows(writer, series).map(({ name, cells }) => [...indent, name, ...cells]),
    ...writer.dates.map((date) => columns.map(({ cell }) => cell(date))),
    ...decoys.footerRows(writer, before.length, hasRates),
  ];
  return { rows, options: { columns: statedColumns(columns, before.length) } };
}

export function withDecoys(writer: Writer): Series[] {
  const { draws } = writer;
  const curve = curveSeries(writer);
  // A program sorts its columns as text.
  if (draws.chance(0.15)) curve.sort((a, b) => (a.name < b.name ? -1 : 1));
  return curve.toSpliced(draws.oneOf([0, 1, curve.length, curve.length]), 0, ...decoySeries(writer));
}

export const wide = (writer: Writer): Sheet => wideTable(writer, withDecoys(writer));

export function twoMarkets(writer: Writer): Sheet {
  const [ours, theirs] = writer.draws.shuffled(writer.draws.oneOf(MARKETS));
  writer.spelling = writer.draws.oneOf(PLAIN_SPELLINGS);
  const others = decoys
    .otherTenors(writer)
    .map((months): Series => ({ name: `${theirs} ${writer.tenor(months)}`, cell: () => writer.decoyRate(0.6) }));
  return wideTable(writer, writer.draws.shuffled([curveSeries(writer, `${ours} `), others]).flat());
}

/** Each group's name stands over its first column, as merged cells are saved, or over all, as pandas writes it. */
export function groupedHeadings(writer: Writer): Sheet {
  const { draws } = writer;
  const pairs = [...MARKETS, ["Nominal", "Real"], ["Yield", "Daily change"], ["Spot rates", "Forward rates"]];
  const [ours = "", theirs = ""] = draws.oneOf(pairs);
  const others = decoys
    .otherTenors(writer)
    .map((months): Series => ({ name: writer.tenor(months), cell: () => writer.decoyRate(-0.5) }));
  const groups = draws.shuffled([
    { name: ours, series: curveSeries(writer) },
    { name: theirs, series: others },
  ]);
  const isMerged = draws.chance(0.6);
  const names = groups.flatMap(({ name, series }) => series.map((_, i) => (isMerged && i > 0 ? "" : name)));
  const columns = groups.flatMap(({ series }) => series);
  return wideTable(writer, columns, names);
}

export function codesWithLegend(writer: Writer): Sheet {
  writer.spelling = writer.draws.oneOf(PLAIN_SPELLINGS);
  const series = [...curveSeries(writer, "Benchmark bond yield, "), ...decoySeries(writer)];
  const codeOf = (i: number) => `V${122531 + i}`;
  const coded = series.map((one, i) => ({ ...one, name: codeOf(i) }));
  const { rows, options } = wideTable(writer, coded);
  const legend = [["SERIES"], ["id", "label"], ...series.map(({ name }, i) => [codeOf(i), name])];
  return { rows: [...legend, [], ["OBSERVATIONS"], ...rows], options };
}

/** A table for each period, pasted below the last with its headings. */
export function stacked(writer: Writer): Sheet {
  const { draws, dates } = writer;
  const series = withDecoys(writer);
  const isReordered = draws.chance(0.3);
  const split = draws.integer(1, dates.length - 1);
  const table = (columns: readonly Series[], days: typeof dates): Rows => [
    ["Date", ...columns.map(({ name }) => name)],
    ...days.map((date) => [writer.date(date), ...columns.map(({ cell }) => cell(date))]),
  ];
  const rows = [
    ...table(series, dates.slice(0, split)),
    ...(draws.chance(0.5) ? [[]] : []),
    ...table(isReordered ? series.toReversed() : series, dates.slice(split)),
  ];
  const names = series.flatMap(({ name, months }) => (months ? [[name, `${months}M`]] : []));
  return { rows, options: { columns: Object.fromEntries([["Date", "date"], ...names]) } };
}

/** Each series has its own dates and skips its gaps, as a vendor's add-in fills a sheet. */
export function sideBySide(writer: Writer): Sheet {
  const { draws, history } = writer;
  const spacer = draws.chance(0.5) ? [""] : [];
  const hasFields = draws.chance(0.5);
  const series = withDecoys(writer);
  const blocks = series.map(({ name, cell, months }): Rows => {
    const days = writer.dates.filter((date) => !months || history.rate(date, months) !== undefined);
    const headings = hasFields
      ? [
          [name, ""],
          ["Date", "PX_LAST"],
        ]
      : [["Date", name]];
    return [...headings, ...days.map((date) => [writer.date(date), cell(date)])];
  });
  const height = Math.max(...blocks.map((block) => block.length));
  const rows = Array.from({ length: height }, (_, row) =>
    blocks.flatMap((block) => [...(block[row] ?? ["", ""]), ...spacer]),
  );
  const stated = series.flatMap(({ months }, i) => (months ? [`#${i * (2 + spacer.length) + 2}=${months}M`] : []));
  return { rows, options: { columns: stated.join(",") } };
}

/** A download of one series, whose tenor is only in a title or in the file's name. */
export function oneTenor(writer: Writer): Sheet {
  const { draws } = writer;
  const [months = 0] = writer.history.months;
  const tenor = draws.oneOf(PLAIN_SPELLINGS).write(months);
  const name = draws.oneOf(["Close", "Price", "Value", "Yield"]);
  const session = draws.chance(0.5) ? ["Open", "High", "Low"] : [];
  const series: Series[] = [
    ...session.map((field) => ({ name: field, cell: () => writer.decoyRate(0) })),
    { name, cell: (date) => writer.rate(date, months), months },
    ...draws.someOf([{ name: "Change %", cell: () => writer.decoy(draws.normal(), 2) }], 1),
  ];
  const sheet = wideTable(writer, series);
  if (draws.chance(0.5)) return { ...sheet, name: `Germany ${tenor} Bond Yield Historical Data.csv` };
  return { ...sheet, rows: [[`Germany ${tenor} government bond yield`], ...sheet.rows] };
}

/** Some days were published twice, and the later figures count. */
export function vintages(writer: Writer): Sheet {
  const { draws } = writer;
  const series = curveSeries(writer);
  const days = writer.dates.flatMap((date) => {
    const latest = [writer.date(date), writer.date(addDays(date, 14)), ...series.map(({ cell }) => cell(date))];
    if (draws.chance(0.6)) return [latest];
    const first = series.map(({ months = 0, cell }) =>
      writer.history.rate(date, months) === undefined ? cell(date) : writer.decoyRate(0.1),
    );
    return draws.shuffled([latest, [writer.date(date), writer.date(addDays(date, 7)), ...first]]);
  });
  const heading = ["Date", draws.oneOf(["Vintage", "realtime_start", "Revision date"])];
  const stated = series.map(({ months }, i) => `#${i + 3}=${months}M`);
  return {
    rows: [[...heading, ...series.map(({ name }) => name)], ...days],
    options: { columns: ["#1=date", "#2=vintage", ...stated].join(",") },
  };
}
