import fc from "fast-check";
import { gzipSync } from "fflate";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readCurves } from "../../../shared/loaders/read.ts";
import { fromDayNumber } from "../../../shared/rates/dates/dates.ts";
import { bytes } from "../../support/curves.ts";
import { DATE_FORMS, FILE_FORMS, TENOR_FORMS } from "../../support/file-forms.ts";
import { panelIn, readContent, sourceOf } from "../../support/loaders.ts";

test.each(Object.keys(FILE_FORMS))("any panel written as %s reads back the same", async (form) => {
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
    expect(await panelIn(FILE_FORMS[form](rows, gap))).toEqual({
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
  const whole = Object.values(FILE_FORMS).map((write) => sourceOf(write(structuredClone(rows), "")).bytes);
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
      const otherError = await readContent(content).then(
        () => null,
        (error) => (error.name === "InputError" && !error.cause ? null : (error.cause ?? error).stack),
      );
      expect(otherError).toBeNull();
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 3000 });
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
    ["date,1,3,6\n2024-01-02,1.5,1.6,1.7\n", "--tenor-unit"],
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
  await expect(readContent(content)).rejects.toThrow(fault as string);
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
  expect((await readContent(content as any, options as any)).curves.at(-1)!.rates).toEqual(rates);
});

test("a pinned reading settles what a one-day file leaves open", async () => {
  const { reading } = await readContent("date,1,3,6\n13/01/2024,0.0425,0.0431,0.044", {
    quote: "swap",
    tenorUnit: "months",
  });
  expect((await readContent("date,1,3,6\n01/02/2024,0.043,0.045,0.046", {}, reading)).curves).toEqual([
    {
      date: "2024-02-01",
      tenors: [1 / 12, 0.25, 0.5],
      rates: [4.3, 4.5, 4.6],
      convention: { quote: "swap", frequency: 1, interpolation: "flat-forward" },
    },
  ]);
});

test("a stored curve that took bills' yields for zero rates goes on doing so", async () => {
  const { reading } = await readContent("date,4W,13W\n2025-03-13,4.3,4.2");
  const later = "date,4 WEEKS COUPON EQUIVALENT,13 WEEKS COUPON EQUIVALENT\n2025-03-14,4.3,4.2";
  expect((await readContent(later, {}, reading)).reading.convention).toEqual(reading.convention);
});

test.each([
  ["84d7618c0a_SEGVB2YC.json", '[{"date":"2025-03-14","count":1,"value":4.25}]', 2],
  ["10usy_b_d.csv", "Date,Open,High,Low,Close\n2025-03-14,4.2,4.3,4.1,4.25", 10],
])("%s takes its tenor from its name", async (name, content, tenor) => {
  const { curves } = await readCurves([{ ...sourceOf(content), name }]);
  expect(curves).toMatchObject([{ tenors: [tenor], rates: [4.25] }]);
});

test.each([
  ["Title,Zero 0.25 yrs,Zero 1 yr\nSeries ID,ZC25D,ZC100D\n2025-03-14,4.1,4.2", [0.25, 1], [4.1, 4.2]],
  ["date,y0_25,y0_50,y1_00\n2025-03-14,4.1,4.2,4.3", [0.25, 0.5, 1], [4.1, 4.2, 4.3]],
  [",2Y,10Y\n2021,1.1,1.5\n2022,2.1,2.5\n2023,4.1,4.2", [2, 10], [4.1, 4.2]],
  ["date,Prices: yield at 2Y,Prices: yield at 5Y\n2025-03-14,4.1,4.2", [2, 5], [4.1, 4.2]],
  ["date,tenor,discount factor\n2025-03-14,1Y,96.5%\n2025-03-14,2Y,92.5%", [1, 2], [0.965, 0.925]],
])("%j has the tenors %j", async (text, tenors, rates) => {
  expect((await readContent(text)).curves.at(-1)).toMatchObject({ tenors, rates });
});

test.each(
  [
    [",1 year,2 years\ndate,3 months,6 months\n2025-03-14,4.1,4.2", "give one column two tenors"],
    ["date,geo,tenor,rate\n2025-03-14,PL,10Y,5.8\n2016-03-14,HU,10Y,3.1", "2 curves"],
    [`date,id,2Y\n${Array.from({ length: 50_001 }, (_, i) => `2025-03-14,n${i},4.1`).join("\n")}`, "over 50000 series"],
  ].map(([text, question]) => ({ text, question })),
)("a question: $question", async ({ text, question }) => {
  await expect(readContent(text)).rejects.toThrow(question);
});

test("bonds with the dates of their last trades are one day's curve, once the user says so", async () => {
  const bonds = [
    "2026-03-14,4.1,2025-03-14",
    "2027-03-14,4.2,2025-03-11",
    "2030-03-14,4.3,2025-03-14",
    "2035-03-14,4.4,2025-03-14",
  ];
  const text = ["Maturity,Rate,Value date", ...bonds].join("\n");
  await expect(readContent(text)).rejects.toThrow('--date 2025-03-14 --columns "#1=maturity,#2=rate"');
  const { curves } = await readContent(text, { date: "2025-03-14", columns: "#1=maturity,#2=rate" });
  expect(curves.map(({ contracts }) => contracts!.length)).toEqual([4]);
});

test("the last of four columns that are a day's bar is read, in any language", async () => {
  const days = [10, 11, 12, 13, 14].map((day) => `2025-03-${day},3.4${day},3.6,3.4${day},3.5`);
  const { curves } = await readContent(
    ["Obligacje 10Y", "Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie", ...days].join("\n"),
  );
  expect(curves.map(({ rates }) => rates[0])).toEqual([3.5, 3.5, 3.5, 3.5, 3.5]);
});
