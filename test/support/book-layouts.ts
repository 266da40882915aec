// Random cash flows, holdings and fills, each written in a random layout with decoy columns and rows.
import { seededRandom } from "../../shared/math/random.ts";
import { bytes } from "./curves.ts";
import { workbook } from "./workbook.ts";

type Cell = string | number;

interface Column {
  heading: string;
  cells: Cell[];
  /** Its role in an option that names the columns. */
  role?: string;
  /** It holds numbers that are not to be read. */
  isDecoy?: boolean;
  total?: Cell;
}

export interface WrittenBook {
  content: Uint8Array;
  /** For the message of a failure. */
  shown: string;
  expected: object[];
  /** Names every column that is to be read. */
  options: { columns: string; dateFormat: string };
  /** The headings and sheets that notes must name, and the rows from 1. */
  decoys: string[];
  decoyRows: number[];
}

export function chance(seed: number) {
  const { uniform } = seededRandom(seed);
  const upTo = (count: number) => Math.floor(uniform() * count);
  return {
    upTo,
    maybe: (share = 0.3) => uniform() < share,
    pick: <Item>(items: readonly Item[]) => items[upTo(items.length)],
    shuffled: <Item>(items: readonly Item[]) =>
      items
        .map((item) => ({ item, key: uniform() }))
        .sort((a, b) => a.key - b.key)
        .map(({ item }) => item),
  };
}

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const DATE_FORMS: [string, (year: string, month: string, day: string) => Cell][] = [
  ["ymd", (year, month, day) => `${year}-${month}-${day}`],
  ["dmy", (year, month, day) => `${day}/${month}/${year}`],
  ["dmy", (year, month, day) => `${day}.${month}.${year}`],
  ["mdy", (year, month, day) => `${Number(month)}/${Number(day)}/${year}`],
  ["dmy", (year, month, day) => `${day}-${MONTHS[Number(month) - 1]}-${year.slice(2)}`],
  ["mdy", (year, month, day) => `${MONTHS[Number(month) - 1]} ${Number(day)}, ${year}`],
  ["ymd", (year, month, day) => `${year}${month}${day}`],
  ["ymd", (year, month, day) => Date.parse(`${year}-${month}-${day}`) / 86_400_000 + 25_569],
];

function styleOf(seed: number) {
  const random = chance(seed);
  const separator = random.pick([",", ";", "\t", "|", "xlsx"]);
  const point = separator === ";" && random.maybe(0.7) ? "," : ".";
  const thousands = random.pick(["", "", point === "." ? "," : ".", "\u00a0", "'"]);
  const currency = random.pick(["", "", "", "$"]);
  const negative = random.pick(["-#", "(#)", "−#", "#-"]);
  const [dateFormat, writeDate] = random.pick(DATE_FORMS);
  const count = 1 + random.upTo(7);
  const twoDigits = (most: number) => String(1 + random.upTo(most)).padStart(2, "0");
  const plain = (value: number) => (separator === "xlsx" ? value : String(value).replace(".", point));
  function money(value: number): Cell {
    if (separator === "xlsx") return value;
    const [whole, cents] = Math.abs(value)
      .toFixed(Number.isInteger(value) ? 0 : 2)
      .split(".");
    const digits = whole.replace(/\B(?=(\d{3})+$)/g, thousands) + (cents ? point + cents : "");
    return value < 0 ? negative.replace("#", () => currency + digits) : currency + digits;
  }
  return {
    ...random,
    separator,
    dateFormat,
    count,
    plain,
    money,
    each: <Item>(make: (i: number) => Item) => Array.from({ length: count }, (_, i) => make(i)),
    size: () => (1 + random.upTo(9000)) * random.pick([0.25, 1, 1000]),
    dayIn: (year: number) => `${year}-${twoDigits(12)}-${twoDigits(28)}`,
    date: (date: string) => writeDate(...(date.split("-") as [string, string, string])),
  };
}

type Style = ReturnType<typeof styleOf>;

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

function sizeColumn(style: Style, heading: string, values: number[], role?: string): Column {
  return { heading, cells: values.map(style.money), total: style.money(sum(values)), role, isDecoy: !role };
}

function decoyColumns(style: Style, headings: string[]): Column[] {
  return headings.filter(() => style.maybe()).map((heading) => sizeColumn(style, heading, style.each(style.size)));
}

function write(style: Style, given: Column[], expected: object[]): WrittenBook {
  const columns = style.maybe(0.6) ? style.shuffled(given) : given;
  const respell = style.pick([
    String,
    (text: string) => text.toUpperCase(),
    (text: string) => text.replaceAll(" ", "_"),
  ]);
  const heading = columns.map((column) => respell(column.heading));
  const rows: Cell[][] = [];
  const decoyRows: number[] = [];
  const addDecoy = (row: Cell[]) => decoyRows.push(rows.push(row));

  if (style.maybe()) rows.push(["Example Pension Scheme"], []);
  if (style.maybe())
    addDecoy(
      style.pick([
        ["Account", 4711],
        ["Members", 1200, 350],
        ["Discount rate", style.plain(4.5)],
      ]),
    );
  rows.push(heading);
  for (let i = 0; i < style.count; i++) {
    rows.push(columns.map(({ cells }) => cells[i]));
    if (style.maybe(0.1)) rows.push([]);
    if (style.maybe(0.04)) rows.push(heading);
  }
  const label = columns.findIndex(({ total }) => total === undefined);
  if (style.maybe()) addDecoy(columns.map(({ total }, at) => (at === label ? "Total" : (total ?? ""))));
  if (style.maybe()) rows.push([], ["Source: the administrator's records of 2024"]);

  const margin = style.maybe(0.15) ? [""] : [];
  const cells = rows.map((row) => [...margin, ...row]);
  const decoys = heading.filter((_, at) => columns[at].isDecoy);
  const named = columns.flatMap(({ role }, at) =>
    role ? `${style.maybe(0.7) ? heading[at] : at + margin.length + 1}=${role}` : [],
  );
  const options = { columns: named.join(), dateFormat: style.dateFormat };
  const { separator } = style;
  const quoted = (cell: Cell) => (String(cell).includes(separator) ? `"${cell}"` : cell);
  const shown = cells.map((row) => row.map(quoted).join(separator === "xlsx" ? " | " : separator)).join("\n");
  if (separator !== "xlsx") return { content: bytes(shown), shown, expected, options, decoys, decoyRows };

  const inputs = [
    ["Year", "Discount factor"],
    [2030, 0.8],
  ];
  const content = workbook({ Cover: [["Prepared for the trustees"]], Inputs: inputs, Data: cells });
  return { content, shown, expected, options, decoys: [...decoys, "Inputs"], decoyRows };
}

export function randomCashFlows(seed: number): WrittenBook {
  const style = styleOf(seed);
  const years = style.each((i) => 2026 + 3 * i + style.upTo(3));
  const dates = years.map(style.dayIn);
  const tenors = years.map((year) => year - 2025);
  const times = style.pick([
    { headings: ["Date", "Payment date", "Due", "Termin"], cells: dates.map(style.date), role: "date", due: dates },
    {
      headings: ["Year", "Calendar year", "Anno"],
      cells: years,
      role: "date",
      due: years.map((year) => `${year}-07-01`),
    },
    { headings: ["Tenor", "Term", "Laufzeit"], cells: tenors.map((tenor) => `${tenor}Y`), role: "tenor", due: tenors },
    { headings: ["Months", "Term in months"], cells: tenors.map((tenor) => 12 * tenor), role: "months", due: tenors },
  ]);
  const amounts = style.each(() => style.size() * (style.maybe(0.15) ? -1 : 1));
  const columns: Column[] = [
    { heading: style.pick(times.headings), cells: times.cells, role: times.role },
    sizeColumn(
      style,
      style.pick(["Amount", "Cash flow", "Total", "Benefits", "Net payments", "Importo"]),
      amounts,
      "amount",
    ),
    ...decoyColumns(style, ["Present value", "Cumulative", "Number of members", "Discounted cash flow"]),
  ];
  if (style.maybe()) columns.push({ heading: "No", cells: style.each((i) => i + 1), isDecoy: true });
  if (style.maybe())
    columns.push({ heading: "Description", cells: style.each(() => style.pick(["Pensions", "Lump sum", "Note A"])) });
  const flows = times.due.map((due, i) => ({ amount: amounts[i], [typeof due === "string" ? "date" : "tenor"]: due }));
  return write(style, columns, flows);
}

export function randomHoldings(seed: number): WrittenBook {
  const style = styleOf(seed);
  const bonds = style.each((i) => ({
    type: "bond",
    id: `${style.pick(["T", "Note", "UST"])} ${2030 + i}`,
    coupon: (2 + style.upTo(50)) / 8,
    maturity: style.dayIn(2030 + i),
    face: style.size() * (style.maybe(0.15) ? -1 : 1),
    price: 60 + style.upTo(200) / 4,
  }));
  const column = (role: string, headings: string[], cellOf: (bond: (typeof bonds)[number]) => Cell): Column => ({
    heading: style.pick(headings),
    cells: bonds.map(cellOf),
    role,
  });
  const faces = bonds.map(({ face }) => face);
  const columns = [
    column("id", ["id", "Security", "Description"], ({ id }) => id),
    column("coupon", ["Coupon", "Coupon rate", "Cpn", "Taux"], ({ coupon }) => style.plain(coupon)),
    column("maturity", ["Maturity", "Maturity date", "Redemption date", "Scadenza"], ({ maturity }) =>
      style.date(maturity),
    ),
    sizeColumn(style, style.pick(["Face", "Par value", "Nominal", "Quantity", "Encours"]), faces, "face"),
    column("price", ["Price", "Clean price", "Market price"], ({ price }) => style.plain(price)),
    ...decoyColumns(style, ["Market value", "Book cost", "Accrued interest", "Notional value", "Dirty price"]),
  ];
  return write(style, columns, bonds);
}

export function randomFills(seed: number): WrittenBook {
  const style = styleOf(seed);
  const fills = style.each((i) => ({
    instrument: style.pick(["swap:30Y", "bond:10Y", "912810SN9", "ZNM5", `Note ${2030 + i}`]),
    quantity: style.size() * style.pick([1, -1]),
    price: 60 + style.upTo(200) / 4,
    date: style.dayIn(2025),
  }));
  const sides = style.pick([undefined, ["Buy", "Sell"], ["B", "S"], ["BOT", "SLD"], ["Kauf", "Verkauf"]]);
  const sizes = fills.map(({ quantity }) => (sides ? Math.abs(quantity) : quantity));
  const columns: Column[] = [
    {
      heading: style.pick(["Instrument", "Symbol", "Titre"]),
      cells: fills.map((fill) => fill.instrument),
      role: "instrument",
    },
    sizeColumn(style, style.pick(["Quantity", "Qty", "Last qty", "Stück"]), sizes, "quantity"),
    {
      heading: style.pick(["Price", "Fill price"]),
      cells: fills.map(({ price }) => style.plain(price)),
      role: "price",
    },
    {
      heading: style.pick(["Date", "Trade date"]),
      cells: fills.map(({ date }) => style.date(date)),
      role: "trade date",
    },
    ...decoyColumns(style, ["Order qty", "Accrued interest", "Limit price", "Consideration"]),
  ];
  if (sides) {
    const cells = fills.map(({ quantity }) => sides[quantity > 0 ? 0 : 1]);
    columns.push({ heading: style.pick(["Side", "Action", "Way"]), cells, role: "side" });
  }
  return write(style, columns, fills);
}
