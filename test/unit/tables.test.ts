import fc from "fast-check";
import { gzipSync, zipSync } from "fflate";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { labelIn } from "../../shared/loaders/cells/labels.ts";
import { readCurves } from "../../shared/loaders/read.ts";
import { readRegressors } from "../../shared/loaders/regressors.ts";
import { toPanel } from "../../shared/rates/curves/curve.ts";
import { nelsonSiegel } from "../../shared/rates/curves/nelson-siegel.ts";
import { tenorLabel } from "../../shared/rates/curves/tenor.ts";
import { dayNumber, fromDayNumber } from "../../shared/rates/dates/dates.ts";
import { bytes, workbook } from "../support/curves.ts";

const source = (content: string | Uint8Array) => ({
  name: "f",
  bytes: typeof content === "string" ? bytes(content) : content,
});
const read = (content: string | Uint8Array, options = {}, pinned?: any) =>
  readCurves([source(content)], options, pinned);
const panelOf = async (content: string | Uint8Array, options = {}) => toPanel((await read(content, options)).curves);

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const DATE_FORMS = [
  (y: string, m: string, d: string) => `${y}-${m}-${d}`,
  (y: string, m: string, d: string) => `${d}/${m}/${y}`,
  (y: string, m: string, d: string) => `${+m}/${+d}/${y.slice(2)}`,
  (y: string, m: string, d: string) => `${d}.${m}.${y}`,
  (y: string, m: string, d: string) => `${d}-${MONTHS[+m - 1]}-${y.slice(2)}`,
  (y: string, m: string, d: string) => `${y}${m}${d}`,
  (y: string, m: string, d: string) => `${y}-${m}-${d}T00:00:00`,
  (y: string, m: string, d: string) => `${dayNumber(`${y}-${m}-${d}`) + 25_569}`,
  (y: string, m: string, d: string) => `H${+y - 1988}.${+m}.${+d}`,
];
const TENOR_FORMS = [
  tenorLabel,
  (t: number) => `${12 * t}m`,
  (t: number) => (t < 1 ? `${12 * t} Month` : `${t} Year`),
  (t: number) => `yield_${tenorLabel(t)}`,
];

type Rows = (string | null)[][];
const delimited =
  (separator: string, end = "\n") =>
  (rows: Rows, gap: string) =>
    rows.map((row) => row.map((cell) => cell ?? gap).join(separator)).join(end);
const csv = delimited(",");
const long = ([head, ...rows]: Rows): Rows => [
  ["date", "tenor", "value"],
  ...rows.flatMap((row) => row.slice(1).map((cell, i) => [row[0], head[i + 1], cell])),
];
const records = ([head, ...rows]: Rows) =>
  rows.map((row) =>
    Object.fromEntries(row.map((cell, i) => [head[i], i === 0 || cell === null ? cell : Number(cell)])),
  );
const FORMS: Record<string, (rows: Rows, gap: string) => string | Uint8Array> = {
  csv,
  tabs: delimited("\t", "\r\n"),
  "old line ends": delimited("|", "\r"),
  spaces: (rows) => delimited("  ")(rows, "NA"),
  "decimal commas": (rows, gap) =>
    delimited(";")(
      rows.map((row) => row.map((cell, i) => (i > 0 && cell ? cell.replace(".", ",") : cell))),
      gap,
    ),
  "quoted, with percent signs": (rows, gap) =>
    csv(
      rows.map((row, r) => row.map((cell, i) => cell && `"${cell}${r * i > 0 ? "%" : ""}"`)),
      gap,
    ),
  "title and footer": (rows, gap) => `Yields of the realm\nAs of 2024-05-06\n\n${csv(rows, gap)}\n\nSource: the bank`,
  "index and flag columns": (rows, gap) =>
    csv(
      rows.map((row, r) => [r ? `${r}` : "", ...row, r ? "ok" : "status"]),
      gap,
    ),
  "newest first": ([head, ...rows], gap) => csv([head, ...rows.reverse()], gap),
  transposed: (rows, gap) =>
    csv(
      rows[0].map((_, i) => rows.map((row) => row[i])),
      gap,
    ),
  long: (rows, gap) => csv(long(rows), gap),
  "UTF-16 with a mark": (rows, gap) => iconv.encode(csv(rows, gap), "utf-16"),
  "UTF-16 without": (rows, gap) => iconv.encode(csv(rows, gap), "utf-16be"),
  "Windows-1252": (rows, gap) => iconv.encode(`Taux d'intérêt\n${csv(rows, gap)}`, "windows-1252"),
  gzip: (rows, gap) => gzipSync(bytes(csv(rows, gap))),
  zip: (rows, gap) => zipSync({ "README.txt": bytes("hello"), "a.csv": bytes(csv(rows, gap)) }),
  xlsx: (rows) =>
    workbook({
      notes: [["nothing"]],
      "fwd curve": [
        ["date", "1Y"],
        ["2020-01-02", 9],
      ],
      data: rows.map((row, r) => row.map((cell, i) => (r * i > 0 && cell ? Number(cell) : cell))),
    }),
  "JSON records": (rows) => JSON.stringify({ meta: { count: 1 }, data: records(rows) }, null, 1),
  "JSON Lines": (rows) =>
    records(rows)
      .map((record) => JSON.stringify(record))
      .join("\n"),
  "JSON columns": (rows) =>
    JSON.stringify(Object.fromEntries(rows[0].map((name, i) => [name, rows.slice(1).map((row) => row[i])]))),
  "JSON by tenor and date": ([head, ...rows]) =>
    JSON.stringify(
      Object.fromEntries(
        head.slice(1).map((name, i) => [name, Object.fromEntries(rows.map((row) => [row[0], row[i + 1]]))]),
      ),
    ),
  "JSON by date": (rows) => JSON.stringify(Object.fromEntries(records(rows).map(({ date, ...rest }) => [date, rest]))),
  XML: (rows) =>
    `<data>${long(rows)
      .slice(1)
      .map(([date, tenor, value]) => `<Obs TIME_PERIOD="${date}" TENOR="${tenor}" OBS_VALUE="${value ?? ""}"/>`)
      .join("")}</data>`,
};

test.each(Object.keys(FORMS))("any panel written as %s reads back the same", async (form) => {
  const rate = fc.integer({ min: -900, max: 15_000 }).map((x) => x / 1000);
  const panels = fc.subarray([0.25, 0.5, 1, 2, 5, 10, 30], { minLength: 2 }).chain((tenors) =>
    fc.record({
      tenors: fc.constant(tenors),
      first: fc.integer({ min: 11_000, max: 17_000 }),
      rates: fc.array(fc.tuple(...tenors.map(() => fc.option(rate))), { minLength: 20, maxLength: 30 }),
    }),
  );
  const choices = [
    fc.constantFrom(...DATE_FORMS),
    fc.constantFrom(...TENOR_FORMS),
    fc.constantFrom("", ".", "-", "N/A", "ND", "#N/A"),
  ] as const;
  const property = fc.asyncProperty(panels, ...choices, async ({ tenors, first, rates }, dateForm, tenorForm, gap) => {
    const dates = rates.map((_, t) => fromDayNumber(first + t));
    const rows = [
      ["date", ...tenors.map(tenorForm)],
      ...dates.map((date, t) => [
        dateForm(...(date.split("-") as [string, string, string])),
        ...rates[t].map((x) => (x === null ? null : `${x}`)),
      ]),
    ];
    const quoted = [...dates.keys()].filter((t) => rates[t].some((x) => x !== null));
    expect(await panelOf(FORMS[form](rows, gap))).toEqual({
      tenors,
      dates: quoted.map((t) => dates[t]),
      rates: quoted.map((t) => rates[t]),
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test("random bytes and damaged files give a message, never another error", async () => {
  const rows = [
    ["date", "1Y", "2Y"],
    ["2020-01-13", "1.5", "2.5"],
    ["2020-01-14", "1.6", null],
  ];
  const whole = Object.values(FORMS).map((write) => source(write(structuredClone(rows), "")).bytes);
  const damaged = fc
    .tuple(fc.constantFrom(...whole), fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 }), fc.nat())
    .map(([original, changes, cut]) => {
      const copy = Uint8Array.from(original);
      for (const [at, byte] of changes) copy[at % copy.length] = byte;
      return cut % 3 ? copy : copy.subarray(0, cut % copy.length);
    });
  const property = fc.asyncProperty(
    fc.oneof(fc.uint8Array(), fc.json().map(bytes), { arbitrary: damaged, weight: 4 }),
    async (content) => {
      expect(
        await read(content).then(
          () => "InputError",
          (error) => (error.name === "InputError" ? error.name : error.stack),
        ),
      ).toBe("InputError");
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 3000 });
});

test.each(
  Object.entries({
    "1.5 Month": 0.125,
    "10 Yr": 10,
    "１０年": 10,
    "10J": 10,
    DGS10: 10,
    DGS3MO: 0.25,
    SVENY07: 7,
    "YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_2Y10M": 34 / 12,
    "12M": 1,
    BC_1_5MONTH: 0.125,
    "BD.CDN.2YR.DQ.YLD": 2,
    ZC025YR: 0.25,
    "Australian Government 3 year bond": 3,
    "residual maturity of 10.0 years": 10,
    "6 mois": 0.5,
    "EUR swap 10Y vs 6M": 10,
    "USGG10YR Index": 10,
    "BBSIS.D.I.ZST.ZI.EUR.S1311.B.A604.R10XX.R.A.A._Z._Z.A": 10,
    BC_30YEARDISPLAY: undefined,
    T10Y2Y: undefined,
    "10Y-2Y": undefined,
    "5Y5Y": undefined,
    P1D: undefined,
  }),
)("the label %s is the tenor %s", (label, tenor) => {
  expect((labelIn(label) as any)?.tenor).toBe(tenor);
});

test.each(
  [
    ["date,1Y\n01/02/2024,1.5\n01/03/2024,1.6", 'line 2, column 1: "01/02/2024" could be day first or month first'],
    ["date,1Y\n2024-02-30,1.5", 'line 2, column 1: "2024-02-30" is not a real date'],
    ["date,1Y,2Y\n2024-01-02,1.5,2\nyesterday,1.6,2\n2024-01-04,1.5,2", 'line 3, column 1: "yesterday" is not a date'],
    ["date,1Y,2Y\n2024-01-02,1.5,2\n2024-01-03,1.5x,2", 'line 3, column 2: "1.5x" is not a number'],
    ["date,tenor,rate\n2024-01-02,1Y,about 2\n2024-01-02,2Y,2\n2024-01-02,3Y,2", "line 2, column 3"],
    ["date,1Y,2Y\n2024-01-02,1,5,2,5", "decimal commas"],
    ["date 1Y 2Y 3Y\n2024-01-02 1.1 1.2 1.3\n2024-01-03 1.1 1.3", "Write a missing rate as NA"],
    ["date,12M,1Y\n2024-01-02,1.5,1.6", "two quotes at 1Y"],
    ["date,3,6,12\n2024-01-02,1.5,1.6,1.7\n".replace("3,6,12", "1,3,6"), "--tenor-unit"],
    ["date,1Y,2Y\n2024-01-02,0.043,0.045", "--unit"],
    ["date,1Y forward,2Y forward\n2024-01-02,1.5,1.6", "no zero, par or swap rates"],
    ["date,beta0,beta1\n2024-01-02,1.5,1.6", "beta2, tau1 are missing"],
    ["<!DOCTYPE html><html></html>", "web page"],
    [Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0), "Save it as .xlsx"],
    ["[".repeat(100), "nested"],
    [`date,1Y\n${"\n".repeat(5_000_001)}`, "limit of 5000000 rows"],
    [gzipSync(gzipSync(gzipSync(gzipSync(gzipSync(bytes("x")))))), "deep"],
    ["", "empty"],
  ].map(([content, fault]) => ({ content, fault })),
)("refused: $fault", async ({ content, fault }) => {
  await expect(read(content)).rejects.toThrow(fault as string);
});

test.each([
  "date,USD 1Y,USD 2Y,EUR 1Y,EUR 2Y\n2024-01-02,5.1,5.2,3.1,3.2",
  ",USD,,EUR,\ndate,1Y,2Y,1Y,2Y\n2024-01-02,5.1,5.2,3.1,3.2",
  "date,currency,1Y,2Y\n2024-01-02,USD,5.1,5.2\n2024-01-02,EUR,3.1,3.2",
  "date,curve,tenor,rate\n2024-01-02,USD,1Y,5.1\n2024-01-02,USD,2Y,5.2\n2024-01-02,EUR,1Y,3.1\n2024-01-02,EUR,2Y,3.2",
])("two curves are listed, and one can be chosen: %j", async (text) => {
  await expect(read(text)).rejects.toThrow(/2 curves.*--select.*\n {2}1\. USD\n {2}2\. EUR/);
  expect((await panelOf(text, { select: "eur" })).rates).toEqual([[3.1, 3.2]]);
});

test.each(
  [
    ["date,1Y,2Y\n2024-01-02,0.0425,0.0431", {}, [4.25, 4.31]],
    ["date,1Y,2Y\n2024-01-02,425,431", {}, [4.25, 4.31]],
    ["date,1Y,2Y\n2024-01-02,-0.131,0.025", {}, [-0.131, 0.025]],
    ["date,1Y,2Y\n2024-01-02,0.043,0.045", { unit: "decimal" }, [4.3, 4.5]],
    ["date,1Y,2Y,2s10s spread,volume\n2024-01-02,−0.5,(0.25),1,9000", {}, [-0.5, -0.25]],
    ["year,month,day,1Y,2Y\n2024,1,2,1.5,-99.99", {}, [1.5]],
    ["Date,1Y,2Y\n2024-01-02,1.5,2.5\nDate,2Y,1Y\n2024-01-03,2.6,1.6", { from: 1 }, [1.6, 2.6]],
    [iconv.encode("基準日,1年,2年\nR6.1.2,1.5,2.5", "shift_jis"), {}, [1.5, 2.5]],
    ['{"date":"2024-01-02","tenors":[1,2],"rates":[1.5,2.5]}', {}, [1.5, 2.5]],
    [
      '{"observations":[{"d":"2024-01-02","BD.CDN.2YR.DQ.YLD":{"v":"4.1"},"BD.CDN.5YR.DQ.YLD":{"v":"3.3"}}]}',
      {},
      [4.1, 3.3],
    ],
    [
      JSON.stringify({
        dataSets: [{ series: { 0: { observations: { 0: [2.5] } }, 1: { observations: { 0: [2.6] } } } }],
        structure: {
          dimensions: {
            series: [{ id: "T", values: [{ id: "SR_1Y" }, { id: "SR_2Y" }] }],
            observation: [{ id: "P", values: [{ id: "2024-01-02" }] }],
          },
        },
      }),
      {},
      [2.5, 2.6],
    ],
  ].map(([content, options, rates], n) => ({ content, options, rates, n })),
)("layout $n gives $rates", async ({ content, options, rates }) => {
  expect((await read(content as any, options as any)).curves.at(-1)!.rates).toEqual(rates);
});

test("a pinned reading settles what a one-day file leaves open", async () => {
  const { reading } = await read("date,1,3,6\n13/01/2024,0.0425,0.0431,0.044", { quote: "swap", tenorUnit: "months" });
  expect((await read("date,1,3,6\n01/02/2024,0.043,0.045,0.046", {}, reading)).curves).toEqual([
    {
      date: "2024-02-01",
      tenors: [1 / 12, 0.25, 0.5],
      rates: [4.3, 4.5, 4.6],
      convention: { quote: "swap", frequency: 1, interpolation: "flat-forward" },
    },
  ]);
});

test("Svensson parameters give zero rates, and contracts are interpolated with flat forwards", async () => {
  const [{ tenors, rates }] = (await read("date,beta0,beta1,beta2,beta3,tau1,tau2\n2024-01-02,4,-2,1,3,2,10")).curves;
  expect(rates[tenors.indexOf(10)]).toBeCloseTo(nelsonSiegel(10, [4, -2, 1, 3], [0.5, 0.1]), 12);
  const [day] = (
    await read(
      "date;maturity;du;rate;contract\n2024-01-02;2024-01-02;0;0;F24\n2024-01-02;2024-07-01;126;0.1001;N24\n2024-01-02;2025-07-01;378;0.1201;N25",
    )
  ).curves;
  expect(day.contracts).toEqual([
    { name: "N24", tenor: 0.5, rate: 10.01 },
    { name: "N25", tenor: 1.5, rate: 12.01 },
  ]);
  expect(day.rates[day.tenors.indexOf(1)]).toBeCloseTo(100 * (Math.sqrt(1.1001 ** 0.5 * 1.1201 ** 1.5) - 1), 10);
});

test("regressors are transformed, and dated when they became known", async () => {
  const series = source("date,x\n2024-01-01,5\n2024-02-01,3\n2024-03-01,4");
  expect(await readRegressors([series], { regressorLag: 45, regressorTransform: "squared-change" })).toEqual([
    { date: "2024-03-17", values: [4] },
    { date: "2024-04-15", values: [1] },
  ]);
});
