// Files as publishers and people supply them, to one curve.
import { MOST_TENORS } from "../rates/curves/check.ts";
import { describeConvention } from "../rates/curves/convention.ts";
import { mergeDays, type QuotedCurve, rateAt } from "../rates/curves/curve.ts";
import { tenorLabel } from "../rates/curves/tenor.ts";
import type { Years } from "../rates/curves/units.ts";
import { InputError } from "../util/errors.ts";
import { suggestion } from "../util/suggest.ts";
import { openSource } from "./formats/containers.ts";
import type { Grid } from "./formats/grid.ts";
import type { Source } from "./formats/source.ts";
import { NoTable } from "./layouts/dated-table.ts";
import { CONTRACT_TENORS, curveOfContracts, curvesOfParameters, SVENSSON_TENORS } from "./layouts/derived-curves.ts";
import { conventionOf, inPercent, unitOf } from "./layouts/meaning.ts";
import { type Sheet, sheetsOf } from "./layouts/sheet.ts";
import type { Reading, ReadOptions } from "./options.ts";

export type { Source };

export interface CurvesRead {
  /** Dates ascend; days without a rate are left out. */
  readonly curves: QuotedCurve[];
  readonly reading: Reading;
  /** Every assumption that was made. */
  readonly notes: string[];
}

export function sheetNamed(grids: readonly Grid[], wanted: string): Grid {
  const names = grids.map(({ sheet }) => sheet!);
  const grid =
    grids.find(({ sheet }) => sheet!.trim().toLowerCase() === wanted.trim().toLowerCase()) ?? grids[Number(wanted) - 1];
  if (grid) return grid;
  throw new InputError(
    `There is no sheet "${wanted}".${suggestion(wanted, names)} Choose --sheet from: ${names.join("; ")}.`,
  );
}

/** Of a workbook: never a forward sheet, the spot sheet if there is one, and several only if their dates differ. */
function chooseSheets(grids: readonly Grid[], options: ReadOptions, pinned: Reading | undefined): Sheet[] {
  if (grids[0]!.sheet === undefined) return sheetsOf(grids[0]!, options, pinned);
  if (options.sheet !== undefined) return sheetsOf(sheetNamed(grids, options.sheet), options, pinned);
  const spot = grids.filter(({ sheet }) => !/fwd|forward/i.test(sheet!));
  const whole = spot.filter(({ sheet }) => !/short/i.test(sheet!));
  let failure = new InputError(
    `${grids[0]!.name}: the workbook holds forward rates only. Give one of spot rates or yields.`,
  );
  for (const candidates of [whole.filter(({ sheet }) => /spot|zero/i.test(sheet!)), whole, spot]) {
    const found = candidates.flatMap((grid) => {
      try {
        return sheetsOf(grid, options, pinned);
      } catch (error) {
        if (!(error instanceof NoTable)) throw error;
        failure = error;
        return [];
      }
    });
    const quotes = found.flatMap(({ days }) =>
      found.length > 1 ? days.flatMap(({ date, tenors }) => tenors.map((tenor) => date + tenor)) : [],
    );
    if (new Set(quotes).size < quotes.length) {
      throw new InputError(
        `Several sheets hold curves: ${found.map(({ name }) => name).join("; ")}. Choose one with --sheet.`,
      );
    }
    if (found.length > 0) return found;
  }
  throw failure;
}

/** A table of parameters may be spread over several files. */
function withParametersJoined(sheets: readonly Sheet[], tenors: readonly Years[]): Sheet[] {
  const tables = sheets.filter(({ parameters }) => parameters.size > 0);
  if (tables.length === 0) return [...sheets];
  const joined: Sheet["parameters"] = new Map();
  for (const [name, values] of tables.flatMap(({ parameters }) => [...parameters])) {
    joined.set(name, new Map([...(joined.get(name) ?? []), ...values]));
  }
  const days = curvesOfParameters(tables[0]!.name, joined, tenors);
  const notes = [
    ...tables.flatMap((table) => table.notes),
    "Zero rates are computed from Svensson parameters. --tenors chooses where.",
  ];
  return [...sheets.filter((sheet) => !tables.includes(sheet)), { ...tables[0]!, days, notes }];
}

function interpret(
  sheet: Sheet,
  options: ReadOptions,
  pinned: Reading | undefined,
  fixedTenors: readonly Years[],
): CurvesRead {
  const contracts = [...sheet.contracts].sort(([a], [b]) => (a < b ? -1 : 1));
  const written = contracts.map(([date, day]) => ({
    date,
    tenors: day.map(({ tenor }) => tenor),
    rates: day.map(({ rate }) => rate),
  }));
  const evidence = { ...sheet, days: [...sheet.days, ...written] };
  if (evidence.days.length === 0) throw new InputError(`${sheet.name}: the table holds no rate.`);
  if (evidence.days.some(({ tenors }) => tenors.length > MOST_TENORS)) {
    throw new InputError(`${sheet.name}: a day has over ${MOST_TENORS} tenors. Keep fewer.`);
  }
  const { convention, note } = conventionOf(evidence, options, pinned);
  const { unit, note: unitNote } =
    convention.quote === "discount"
      ? ({ unit: "percent", note: undefined } as const)
      : unitOf(evidence, options, pinned);

  const curves = [
    ...sheet.days.map((day) => ({
      ...day,
      convention,
      rates: unit === "percent" ? day.rates : day.rates.map((rate) => inPercent(rate, unit)),
    })),
    ...contracts.map(([date, day]) =>
      curveOfContracts(
        date,
        day.map((one) => ({ ...one, rate: inPercent(one.rate, unit) })),
        fixedTenors,
        convention,
      ),
    ),
  ].filter(({ tenors }) => tenors.length > 0);
  const dateOrder = pinned?.dateOrder ?? sheet.dateOrder;
  const tenorUnit = pinned?.tenorUnit ?? sheet.tenorUnit;
  const reading = {
    convention,
    unit: pinned?.unit ?? unit,
    dateOrder,
    tenorUnit,
    fixedTenors: contracts.length > 0 ? [...fixedTenors] : pinned?.fixedTenors,
  };
  const moving =
    contracts.length > 0 ? ["The contracts' maturities shorten daily, so they are interpolated to fixed tenors."] : [];
  return { curves, reading, notes: [note, ...(unitNote ? [unitNote] : []), ...sheet.notes, ...moving] };
}

function disagreement(reads: readonly CurvesRead[], merged: readonly QuotedCurve[]): string[] {
  const final = new Map(merged.map((day) => [day.date, day]));
  const differing = reads.flatMap(({ curves }) =>
    curves.flatMap((day) =>
      day.tenors
        .filter((tenor, i) => rateAt(final.get(day.date)!, tenor) !== day.rates[i])
        .map((tenor) => `${day.date} at ${tenorLabel(tenor)}`),
    ),
  );
  return differing.length > 0
    ? [`The files disagree on ${differing.length} quotes, first on ${differing[0]}. The later file counts.`]
    : [];
}

/** Several files make one curve. `tenors` says where to evaluate contracts or parameters. */
export async function readCurves(
  sources: readonly Source[],
  options: ReadOptions = {},
  pinned?: Reading,
  tenors?: readonly Years[],
): Promise<CurvesRead> {
  const sheets: Sheet[] = [];
  for (const source of sources) {
    for (const grids of await openSource(source)) {
      const earlier = sheets.find(({ dateOrder }) => dateOrder)?.dateOrder;
      sheets.push(...chooseSheets(grids, options, pinned ?? (earlier && ({ dateOrder: earlier } as Reading))));
    }
  }
  if (sheets.length === 0) throw new InputError("There is no file to read.");
  const tables = withParametersJoined(sheets, tenors ?? SVENSSON_TENORS);
  // A file that says what it holds speaks for those beside it that do not.
  const speaker = tables.find(({ profile }) => profile);
  const fixedTenors = pinned?.fixedTenors ?? tenors ?? CONTRACT_TENORS;
  const known =
    pinned ?? (speaker && tables.length > 1 ? interpret(speaker, options, undefined, fixedTenors).reading : undefined);
  const reads = tables.map((sheet) =>
    interpret(sheet, options, pinned ?? (sheet.profile ? undefined : known), fixedTenors),
  );

  const kinds = reads.map(({ reading }) => describeConvention(reading.convention));
  const odd = kinds.findIndex((kind) => kind !== kinds[0]);
  if (odd > 0) {
    throw new InputError(
      `${tables[0]!.name} holds ${kinds[0]}, but ${tables[odd]!.name} holds ${kinds[odd]}. Read them as two curves, or give --quote.`,
    );
  }
  const curves = reads.length > 1 ? mergeDays(reads.flatMap((read) => read.curves)) : reads[0]!.curves;
  if (curves.length === 0) throw new InputError(`${tables[0]!.name}: the table holds no rate.`);
  const notes = [
    ...new Set(reads.flatMap((read) => read.notes)),
    ...(reads.length > 1 ? disagreement(reads, curves) : []),
  ];
  return { curves, reading: reads[0]!.reading, notes };
}
