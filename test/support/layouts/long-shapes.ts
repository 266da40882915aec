// Tables with a row for each tenor, or for each quote.

import { addMonths, type IsoDate } from "../../../shared/rates/dates/dates.ts";
import { DAY_FORMS, ISO_FORM } from "./date-forms.ts";
import { curveSeries, footerRows, MARKETS, otherTenors, remarkColumns, rowCounter, type Series } from "./decoys.ts";
import { DATE_HEADINGS, withDecoys } from "./wide-shapes.ts";
import type { Sheet, Writer } from "./writer.ts";

interface Quote {
  readonly date: IsoDate;
  readonly series: Series;
  readonly market?: string;
}

interface Column {
  readonly name: string;
  readonly cell: (quote: Quote) => string;
  readonly role?: string;
}

const RATE_HEADINGS = ["Yield", "Rate", "value", "OBS_VALUE", "Zero rate", "Mid", "Rendite"];

function tenorHeading({ draws, spelling }: Writer): string {
  const heading = draws.oneOf(["Tenor", "Maturity", "Term"]);
  if (spelling.unit) return draws.chance(0.7) ? `${heading} (${spelling.unit})` : heading;
  return draws.oneOf([heading, heading, "variable", "Series"]);
}

function decoyColumns(writer: Writer): Column[] {
  const { draws } = writer;
  const columns: Column[] = [
    { name: draws.oneOf(["Change", "1D chg", "Spread (bp)"]), cell: () => writer.decoy(draws.normal(), 2) },
    { name: draws.oneOf(["Previous", "1 month ago", "Coupon", "Forward"]), cell: () => writer.decoyRate(0.2) },
    { name: "Price", cell: () => writer.decoy(draws.between(92, 108), 2) },
    { name: "Volume", cell: () => writer.decoy(draws.integer(10, 90_000)) },
    { name: "Duration", cell: ({ series }) => writer.decoy((series.months ?? 12) / 13, 2) },
    { name: "Maturity date", cell: ({ date, series }) => writer.date(addMonths(date, series.months ?? 12)) },
  ];
  return draws.someOf(columns, 2);
}

const byDate = ({ name, cell }: Series): Column => ({ name, cell: ({ date }) => cell(date) });

/** A row for each quote: the `keys`, and then the rate among decoys. */
function quoteTable(writer: Writer, keys: readonly Column[], quotes: readonly Quote[], remarks: Series[]): Sheet {
  const { draws } = writer;
  const tenor: Column = { name: tenorHeading(writer), cell: ({ series }) => series.name, role: "tenor" };
  const rate: Column = {
    name: draws.oneOf(RATE_HEADINGS),
    cell: ({ date, series }) => series.cell(date),
    role: "rate",
  };
  const columns = [
    ...rowCounter(writer).map(byDate),
    ...draws.shuffled([...keys, tenor]),
    ...draws.shuffled([rate, ...decoyColumns(writer)]),
    ...remarks.map(byDate),
  ];
  const hasRates = columns.map((column) => column === rate);
  const rows = [
    columns.map(({ name }) => name),
    ...quotes.map((quote) => columns.map(({ cell }) => cell(quote))),
    ...footerRows(writer, columns.indexOf(tenor), hasRates),
  ];
  const roles = columns.flatMap(({ role }, i) => (role ? [[`#${i + 1}`, role]] : []));
  return { rows, options: { columns: Object.fromEntries(roles) } };
}

function longTable(writer: Writer, series: readonly Omit<Quote, "date">[], keys: readonly Column[]): Sheet {
  const { draws, dates } = writer;
  const quotes = draws.chance(0.5)
    ? dates.flatMap((date) => series.map((one) => ({ ...one, date })))
    : series.flatMap((one) => dates.map((date) => ({ ...one, date })));
  const day: Column = { name: draws.oneOf(DATE_HEADINGS), cell: ({ date }) => writer.date(date), role: "date" };
  return quoteTable(writer, [day, ...keys], quotes, remarkColumns(writer));
}

/** A user names the curve's series where there are others among them. */
function seriesNames(series: readonly Series[]): Record<string, string> {
  const names = series.flatMap(({ name, months }) => (months ? [[name, `${months}M`]] : []));
  return names.length === series.length ? {} : Object.fromEntries(names);
}

/** Bare numbers stand under a heading such as "Tenor", where nobody writes the names of other series. */
const namedSeries = (writer: Writer) => (writer.spelling.unit ? curveSeries(writer) : withDecoys(writer));

export function long(writer: Writer): Sheet {
  const series = namedSeries(writer);
  const named = series.map((one) => ({ series: one }));
  const { rows, options } = longTable(writer, named, []);
  return { rows, options: { columns: Object.assign({}, options.columns, seriesNames(series)) } };
}

export function longWithTwoCurves(writer: Writer): Sheet {
  const { draws } = writer;
  const [ours = "", theirs = ""] = draws.oneOf([...MARKETS, ["Nominal", "Real"], ["Spot", "Forward"]]);
  const others = otherTenors(writer).map((months) => ({ name: writer.tenor(months), cell: () => writer.decoyRate(1) }));
  const curves = draws.shuffled([
    curveSeries(writer).map((series) => ({ series, market: ours })),
    others.map((series) => ({ series, market: theirs })),
  ]);
  const name = draws.oneOf(["Curve", "Market", "Type", "name"]);
  const { rows, options } = longTable(writer, curves.flat(), [
    { name, cell: ({ market = "" }) => market, role: "curve" },
  ]);
  return { rows, options: { ...options, select: ours } };
}

export function transposed(writer: Writer): Sheet {
  const series = namedSeries(writer);
  const remarks = writer.draws.someOf([["Source", "Central bank"] as const], 1);
  const rows = [
    [tenorHeading(writer), ...remarks.map(([name]) => name), ...writer.dates.map((date) => writer.date(date))],
    ...series.map(({ name, cell }) => [name, ...remarks.map(([, text]) => text), ...writer.dates.map(cell)]),
  ];
  const columns = seriesNames(series);
  return { rows, options: Object.keys(columns).length > 0 ? { columns } : {} };
}

/** One day's curve, with its date in a title, in the file's name or nowhere. */
export function oneDay(writer: Writer): Sheet {
  const { draws } = writer;
  const [date = ""] = writer.dates;
  const place = draws.oneOf(["title", "title", "cell", "name", "name", "nowhere"]);
  writer.dateForm = place === "name" ? ISO_FORM : draws.oneOf(DAY_FORMS);
  const quotes = curveSeries(writer).map((series) => ({ date, series }));
  const table = quoteTable(writer, [], quotes, []);
  const sheet = { ...table, options: { ...table.options, date } };
  if (place === "nowhere") return sheet;
  if (place === "name") return { ...sheet, name: `curve_${date.replaceAll("-", draws.oneOf(["-", ""]))}.csv` };
  const title = place === "title" ? [`Yield curve as of ${writer.date(date)}`] : ["Valuation date", writer.date(date)];
  return { ...sheet, rows: [title, ...(draws.chance(0.5) ? [[]] : []), ...sheet.rows] };
}
