import fc from "fast-check";
import { expect, test } from "vitest";
import { fixture, gridIn, linesOf, rowsOf } from "../../../../support/grids.ts";
import { panelIn } from "../../../../support/loaders.ts";

const [A, B, C] = ["2025-03-13", "2025-03-14", "2025-03-17"];
const gridOf = (document: unknown) => gridIn(JSON.stringify(document));

/** Each document, and its grid's lines. */
const SHAPES: Record<string, [string, string]> = {
  "lists of records under keys": [
    `{"data":{"north":[{"date":"${A}","2Y":4.1}],"south":[{"date":"${A}","3Y":2.1}]}}`,
    `series,date,2Y,3Y | north,${A},4.1, | south,${A},,2.1`,
  ],
  "a record under each key": [
    `{"north":{"date":"${A}","2Y":4.1},"south":{"date":"${B}","2Y":2.1}}`,
    `series,date,2Y | north,${A},4.1 | south,${B},2.1`,
  ],
  "curves side by side in a day": [
    `[{"date":"${A}","north":{"2Y":4.1},"south":{"2Y":2.1}}]`,
    `date,north.2Y,south.2Y | ${A},4.1,2.1`,
  ],
  "keys at two depths": [
    `{"north":{"2Y":{"${A}":4.1},"5Y":{"${A}":4.5}},"south":{"2Y":{"${A}":2.1}}}`,
    `parent series,series,date,value | north,2Y,${A},4.1 | north,5Y,${A},4.5 | south,2Y,${A},2.1`,
  ],
  "pairs of milliseconds and values": [
    '{"2Y":[[1741824000000,4.1]],"5Y":[[1741906800000,4.5]]}',
    "series,date,value | 2Y,1741824000000,4.1 | 5Y,1741906800000,4.5",
  ],
  "named series of pairs, under a named curve": [
    `[{"name":"north","series":[{"name":"2Y","data":[["${A}",4.1],["${B}",4.2]]}]}]`,
    `parent name,name,date,value | north,2Y,${A},4.1 | north,2Y,${B},4.2`,
  ],
  "a chart's categories and series": [
    `{"xAxis":{"categories":["${A}","${B}"]},"series":[{"name":"2Y","data":[4.1,4.2]},{"name":"5Y","data":[4.5,4.6]}]}`,
    `name,date,data | 2Y,${A},4.1 | 2Y,${B},4.2 | 5Y,${A},4.5 | 5Y,${B},4.6`,
  ],
  "parallel lists for each curve": [
    `{"north":{"dates":["${A}","${B}"],"2Y":[4.1,4.2]},"south":{"dates":["${B}","${C}"],"2Y":[2.1,2.2]}}`,
    `series,dates,2Y | north,${A},4.1 | north,${B},4.2 | south,${B},2.1 | south,${C},2.2`,
  ],
  "shared tenors, and a list under each date": [
    `{"tenors":["2Y","5Y"],"${A}":[4.1,4.5],"${B}":[4.2,4.6]}`,
    `date,tenors,value | ${A},2Y,4.1 | ${A},5Y,4.5 | ${B},2Y,4.2 | ${B},5Y,4.6`,
  ],
  "as many dates as tenors": [
    `{"dates":["${A}","${B}"],"tenors":["2Y","5Y"],"rates":{"2Y":[4.1,4.2],"5Y":[4.5,4.6]}}`,
    `date,2Y,5Y | ${A},4.1,4.5 | ${B},4.2,4.6`,
  ],
  "dates that label lists at two depths": [
    `{"dates":["${A}","${B}"],"2Y":[4.1,4.2],"real":{"2Y":[1.1,1.2]}}`,
    `series,date,2Y | real,${A},1.1 | real,${B},1.2 | ,${A},4.1 | ,${B},4.2`,
  ],
  "two matrices with one set of labels": [
    `{"tenors":["2Y","5Y"],"dates":["${A}","${B}"],"north":[[4.1,4.5],[4.2,4.6]],"south":[[2.1,2.5],[2.2,2.6]]}`,
    `series,date,2Y,5Y | north,${A},4.1,4.5 | north,${B},4.2,4.6 | south,${A},2.1,2.5 | south,${B},2.2,2.6`,
  ],
  "a matrix with a row for each tenor": [
    `{"dates":["${A}","${B}"],"tenors":["2Y"],"rates":[[4.1,4.2]]}`,
    `tenors,date,value | 2Y,${A},4.1 | 2Y,${B},4.2`,
  ],
  "a matrix under described columns": [
    `{"fields":[{"name":"day"},{"name":"2Y"}],"rows":[["${A}",4.1]]}`,
    `day,2Y | ${A},4.1`,
  ],
  "a matrix with its own heading": [`{"values":[["day","2Y"],["${A}",4.1]]}`, `day,2Y | ${A},4.1`],
  "a page's description before its records": [
    `[{"pages":1},[{"date":"${A}","2Y":4.1}]]`,
    `page.pages,date,2Y | 1,${A},4.1`,
  ],
  "XML whose last day has one quote": [
    `<r><day on="${A}"><y term="2Y">4.1</y><y term="5Y">4.5</y></day><day on="${B}"><y term="2Y">4.2</y></day></r>`,
    `on,value,term | ${A},4.1,2Y | ${A},4.5,5Y | ${B},4.2,2Y`,
  ],
  "XML with an element for each curve": [
    `<r><north><o d="${A}" v="4.1"/><o d="${B}" v="4.2"/></north><south><o d="${A}" v="2.1"/></south></r>`,
    `series,d,v | north,${A},4.1 | north,${B},4.2 | south,${A},2.1`,
  ],
};

test.each(Object.keys(SHAPES))("every number reaches the grid from %s", async (shape) => {
  const [document, lines] = SHAPES[shape];
  const grid = await gridIn(document);
  expect(linesOf(grid).join(" | ")).toBe(lines);
  expect(grid.leftOut).toEqual([]);
});

test("two countries keep their names", async () => {
  const lines = linesOf(await gridIn(fixture("inputs/json-countries.json")));
  expect([lines[0], lines[1], lines[4]]).toEqual([
    "series,date,2Y,10Y",
    `north,${A},4.01,4.31`,
    `south,${B},2.12,2.84`,
  ]);
});

test("thousands of keyed records keep their keys", async () => {
  const grid = await gridOf({ ...Array.from({ length: 2000 }, (_, i) => ({ date: A, rate: i })) });
  expect([grid.row(0), grid.row(2000)]).toEqual([
    ["index", "date", "rate"],
    ["1999", A, 1999],
  ]);
});

const ORIENTS: Record<string, string> = JSON.parse(fixture("formats/pandas-orients.json").toString());

test.each(Object.keys(ORIENTS))("pandas' %s is read", async (orient) => {
  expect(await panelIn(ORIENTS[orient])).toEqual({
    tenors: [2, 10],
    dates: [A, B, C],
    rates: [
      [4.01, 4.31],
      [4.02, null],
      [4.035, 4.123456],
    ],
  });
});

test("numbers that reach no grid are listed by their path", async () => {
  const grid = await gridOf({
    days: [A, B].map((date) => ({ date, "2Y": 4.1, "5Y": 4.5, weights: [1, 2, 3], tags: [{ is: "a" }, { is: "b" }] })),
    auctions: [{ size: 40, cover: 2.5 }],
    holidays: [{ date: C, name: "a feast" }],
  });
  expect(linesOf(grid)).toEqual(["date,2Y,5Y", `${A},4.1,4.5`, `${B},4.1,4.5`]);
  expect(grid.leftOut).toEqual([
    { kind: "field", name: "days[].weights", reason: "no list of dates or tenors is as long as it is", numbers: 6 },
    { kind: "field", name: "auctions", reason: "it has another shape than the table that is read", numbers: 2 },
  ]);
});

test("each number of any document is in the grid or is counted as left out", async () => {
  const NUMBER = 0.5;
  const key = fc.constantFrom("north", "south", "2Y", "5Y", A, B, "0", "1", "date", "columns", "index", "name", "id");
  const { document } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(NUMBER, NUMBER, NUMBER, A, "2Y", "north", null),
      tie("list"),
      tie("document"),
    ),
    list: fc.array(tie("value"), { maxLength: 3 }),
    document: fc.dictionary(key, tie("value"), { maxKeys: 4 }),
  }));
  const property = fc.asyncProperty(document, async (shape) => {
    let count = 0;
    const grid = await gridIn(JSON.stringify(shape, (_, value) => (value === NUMBER ? NUMBER + count++ : value)));
    const used = new Set(
      rowsOf(grid)
        .join()
        .match(/\d+\.5\b/g),
    );
    const leftOut = grid.leftOut!.reduce((sum, { numbers }) => sum + numbers!, 0);
    expect(used.size + leftOut).toBe(count);
  });
  await fc.assert(property, { seed: 1, numRuns: 3000 });
});

test("descriptions of series stand above the heading, and records keep their numbers", async () => {
  const grid = await gridOf({
    seriesDetail: {
      V1: { label: "V1", description: "Bonds, 2 year", dimension: { key: "d", name: "date" } },
      V2: { label: "Bonds, 5 year" },
      V3: { label: "Not in the data" },
    },
    observations: [{ d: A, V1: { v: "4.1" }, V2: { v: "4.5" } }],
  });
  expect(linesOf(grid)).toEqual(["V1,Bonds, 2 year", "V2,Bonds, 5 year", "d,V1,V2", `${A},4.1,4.5`]);
  expect([grid.place(1, 1), grid.place(3, 1)]).toEqual(["the description of V2", "record 1, field 2"]);
});

test("a list describes the codes in a column", async () => {
  const grid = await gridOf({ series: [{ id: "X", name: "2 years" }], data: [{ code: "X", date: A, value: 4.1 }] });
  expect(linesOf(grid)).toEqual(["X,2 years", "code,date,value", `X,${A},4.1`]);
});

test("SDMX-JSON names its series, whether or not it groups its observations", async () => {
  const series = [
    { id: "AREA", values: [{ id: "N", name: "North" }] },
    { id: "ITEM", values: [{ id: "A" }, { id: "B", name: "5 years" }] },
  ];
  const time = { id: "TIME_PERIOD", values: [{ id: A }] };
  const lines = ["N.B,North, 5 years", "series,date,value", `N.B,${A},4.5`];

  const dataSets = [{ series: { "0:0": {}, "0:1": { observations: { 0: [4.5, 0] } } } }];
  expect(linesOf(await gridOf({ dataSets, structure: { dimensions: { series, observation: [time] } } }))).toEqual(
    lines,
  );
  const flat = {
    dataSets: [{ observations: { "0:0:1": [4.5] } }],
    structures: [{ dimensions: { observation: [time, ...series] } }],
  };
  expect(linesOf(await gridOf({ data: flat }))).toEqual(lines);
});

test("JSON-stat's cube is read in row order", async () => {
  const grid = await gridOf({
    id: ["maturity", "time"],
    size: [2, 2],
    dimension: {
      maturity: { category: { index: { Y5: 1, Y2: 0 }, label: { Y5: "5 years" } } },
      time: { category: { index: [A, B] } },
    },
    value: { 0: 4.1, 2: 4.5, 3: 4.6 },
  });
  expect(linesOf(grid)).toEqual(["Y5,5 years", "series,date,value", `Y2,${A},4.1`, `Y5,${A},4.5`, `Y5,${B},4.6`]);
});

test("a document that would need too much memory is refused before it is parsed", async () => {
  await expect(gridIn(`{"a":[${"0,".repeat(3_000_000)}`)).rejects.toThrow(
    "limit of 3000000 values for JSON. Export it as CSV",
  );
  await expect(gridIn(`<r>${"<a/>".repeat(1_500_000)}`)).rejects.toThrow("elements and attributes for XML");
  const distinctKeys = Array.from({ length: 3000 }, (_, i) => ({ [`k${i}`]: 1 }));
  await expect(gridOf(distinctKeys)).rejects.toThrow("as a table it is over the limit");
});
