// Decides what the tables' numbers mean, and turns them into quotes in percent.

import { MOST_TENORS } from "../rates/curves/check.ts";
import { type Convention, describeConvention } from "../rates/curves/convention.ts";
import type { Contract, DatedRates, QuotedCurve } from "../rates/curves/curve.ts";
import { tenorLabel } from "../rates/curves/tenor.ts";
import type { Years } from "../rates/curves/units.ts";
import type { IsoDate } from "../rates/dates/dates.ts";
import { byDate, firstOf, zip } from "../util/collections.ts";
import { InputError } from "../util/errors.ts";
import type { Unit } from "./choices.ts";
import type { CurveTable } from "./curve-table.ts";
import { curveOfContracts } from "./derived-curves.ts";
import type { Evidence } from "./meaning/evidence.ts";
import { inferConvention } from "./meaning/infer-convention.ts";
import { inferUnit, inPercent } from "./meaning/infer-unit.ts";
import type { Reading, ReadOptions } from "./options.ts";

export interface Quotes {
  /** Dates ascend; days without a rate are left out. */
  readonly curves: QuotedCurve[];
  readonly reading: Reading;
  /** Every assumption that was made. */
  readonly notes: string[];
}

type ContractDay = readonly [IsoDate, readonly Contract[]];

/** Throws if the table has no rates, or too many on a day. */
function evidenceOf(table: CurveTable, contractDays: readonly ContractDay[]): Evidence {
  const { name, profile, text, hasPercentSigns } = table;
  const contractRates = contractDays.map(([date, contracts]) => ({
    date,
    tenors: contracts.map(({ tenor }) => tenor),
    rates: contracts.map(({ rate }) => rate),
  }));
  const days = [...table.days, ...contractRates];
  if (days.length === 0) throw new InputError(`${name}: the table holds no rate.`);
  if (days.some(({ tenors }) => tenors.length > MOST_TENORS)) {
    throw new InputError(`${name}: a day has over ${MOST_TENORS} tenors. Keep fewer.`);
  }
  return { name, profile, text, hasPercentSigns, days };
}

function quotesOf(day: DatedRates, convention: Convention, unit: Unit): QuotedCurve {
  const rates = unit === "percent" ? day.rates : day.rates.map((rate) => inPercent(rate, unit));
  return { date: day.date, tenors: day.tenors, rates, convention };
}

function noteOnContracts(curves: readonly QuotedCurve[]): string {
  const last = curves.at(-1);
  const longest = last?.contracts?.at(-1)?.tenor ?? 0;
  const end = last?.tenors.at(-1) ?? 0;
  const isCutShort = longest > 1.2 * end && end > 0;
  const reach = isCutShort ? ` They end at ${tenorLabel(end)}, and the maturities at ${longest.toFixed(1)} years.` : "";
  return `The maturities shorten daily, so the rates are interpolated to fixed tenors, which --tenors chooses.${reach}`;
}

/** Decides what one table's numbers mean, and turns them into quotes. */
function interpret(
  table: CurveTable,
  options: ReadOptions,
  pinned: Reading | undefined,
  fixedTenors: readonly Years[],
): Quotes {
  const contractDays = byDate([...table.contracts], ([date]) => date);
  const hasContracts = contractDays.length > 0;
  const evidence = evidenceOf(table, contractDays);
  const { convention, note } = inferConvention(evidence, options, pinned);
  // Discount factors have no unit. Calling them percent leaves them as they are.
  const inferred = convention.quote === "discount" ? undefined : inferUnit(evidence, options, pinned);
  const unit = inferred?.unit ?? "percent";

  // A factor of 98.5% is 0.985, just as 98.5 bp is 0.985%.
  const writtenIn = !inferred && table.hasPercentSigns ? "bp" : unit;
  const quoted = table.days.map((day) => quotesOf(day, convention, writtenIn));
  const interpolated = contractDays.map(([date, written]) => {
    const contracts = written.map((contract) => ({ ...contract, rate: inPercent(contract.rate, unit) }));
    return curveOfContracts(date, contracts, fixedTenors, convention);
  });
  const curves = [...quoted, ...interpolated].filter(({ tenors }) => tenors.length > 0);

  const reading = {
    convention,
    unit: pinned?.unit ?? unit,
    dateOrder: pinned?.dateOrder ?? table.dateOrder,
    tenorUnit: pinned?.tenorUnit ?? table.tenorUnit,
    timezone: options.timezone ?? pinned?.timezone ?? table.timezone,
    fixedTenors: hasContracts ? [...fixedTenors] : pinned?.fixedTenors,
  };

  const notes = [note];
  if (inferred) notes.push(inferred.note);
  notes.push(...table.notes);
  if (hasContracts) notes.push(noteOnContracts(curves));
  return { curves, reading, notes };
}

/** Where nothing is pinned, a table that says what it holds sets the reading of those beside it that do not. */
export function interpretAll(
  tables: readonly CurveTable[],
  options: ReadOptions,
  pinned: Reading | undefined,
  fixedTenors: readonly Years[],
): Quotes[] {
  const recognised = tables.find(({ profile }) => profile);
  if (pinned || !recognised || tables.length === 1) {
    return tables.map((table) => interpret(table, options, pinned, fixedTenors));
  }
  const { reading } = interpret(recognised, options, undefined, fixedTenors);
  return tables.map((table) => interpret(table, options, table.profile ? undefined : reading, fixedTenors));
}

export function checkSameConvention(tables: readonly CurveTable[], reads: readonly Quotes[]): void {
  const expected = describeConvention(firstOf(reads).reading.convention);
  for (const [table, { reading }] of zip(tables, reads)) {
    const found = describeConvention(reading.convention);
    if (found === expected) continue;
    throw new InputError(
      `${firstOf(tables).name} holds ${expected}, but ${table.name} holds ${found}. Read them as two curves, or give --quote.`,
    );
  }
}
