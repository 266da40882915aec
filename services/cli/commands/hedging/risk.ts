import { keepHeapSmall } from "../../../../infra/system/heap.ts";
import { type RiskWithHistory, riskToday } from "../../../../shared/rates/hedging/risk-today.ts";
import { parseShift, type ScenarioSpec, scenarioSchema } from "../../../../shared/rates/risk/scenarios.ts";
import { historySection, recordSentence, riskSections } from "../../../../shared/reports/risk.ts";
import { pastDayTable, positionTable } from "../../../../shared/reports/risk-csv.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { checkOneFormat, note, print, printCsv, printJson } from "../../output/output.ts";
import { printSections } from "../../output/table.ts";
import { type BookFlags, bookFromFlags } from "./book-flags.ts";
import { loadHedgeData } from "./market-data.ts";
import type { StoredRiskFlags } from "./stored-risk.ts";

export interface RiskFlags extends BookFlags, StoredRiskFlags {
  readonly shift?: string[];
  readonly move?: string[];
  readonly csv?: boolean;
  readonly book?: string;
}

export async function risk(files: readonly string[], flags: RiskFlags): Promise<void> {
  checkOneFormat(flags);
  keepHeapSmall();
  const report = flags.book === undefined ? await fromFiles(files, flags) : await fromStore(flags.book, files, flags);
  for (const text of report.notes) note(`note: ${text}`);

  if (flags.json) return printJson(report);
  if (flags.csv) return printCsv(report.days ? pastDayTable(report.days) : positionTable(report));
  const whose = flags.book === undefined ? "What is held now" : "What the book held";
  if (report.days) printSections([historySection(report.days, whose)]);
  printSections(riskSections(report));
  print(recordSentence(report));
}

async function fromStore(book: string, files: readonly string[], flags: RiskFlags): Promise<RiskWithHistory> {
  if (files.length > 0) throw new InputError("Give either files or --book, and not both.");
  const { storedRisk } = await import("./stored-risk.ts");
  return storedRisk(book, flags, scenariosOf(flags));
}

async function fromFiles(files: readonly string[], flags: RiskFlags): Promise<RiskWithHistory> {
  if (files.length === 0) throw new InputError("Name a file of curves, or a book of the pipeline with --book.");
  if (!flags.holdings && !flags.liability) throw new InputError("Give --holdings, --liability, or both.");
  const book = await bookFromFlags({ ...flags, scenarios: scenariosOf(flags) });
  const { days, window } = await loadHedgeData(files, flags, book);
  return riskToday(book, days, { history: flags.history, window });
}

function scenariosOf({ shift = [], move = [] }: RiskFlags): ScenarioSpec[] {
  for (const text of shift) parseShift(text);
  return [...shift.map((text) => ({ shift: text })), ...move.map(moveOf)];
}

function moveOf(text: string): ScenarioSpec {
  const [from, to, ...rest] = text.split("..");
  const { data } = scenarioSchema.safeParse({ from, to });
  if (data && rest.length === 0) return data;
  throw new InputError(`--move: "${text}" is not two dates. Write it like 2022-09-22..2022-09-27.`);
}
