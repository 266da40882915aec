// What a heading or a series' name says: a tenor, a bare number, or a Svensson parameter.

import { LONGEST_TENOR } from "../../rates/curves/check.ts";
import { canonicalTenor } from "../../rates/curves/tenor.ts";
import type { Years } from "../../rates/curves/units.ts";
import { DAYS_PER_YEAR, MONTHS_PER_YEAR } from "../../rates/dates/year-lengths.ts";
import { lastOf } from "../../util/collections.ts";
import { type Cell, textOf } from "../formats/grid.ts";

type LabelMeaning =
  | { readonly kind: "tenor"; readonly tenor: Years }
  /** A number without a unit, which may count years, months or days. */
  | { readonly kind: "bare"; readonly count: number }
  | { readonly kind: "parameter"; readonly parameter: string };

export type Label = LabelMeaning & {
  /** The label without its tenor: what tells one curve from another. */
  readonly rest: string;
};

/** Longest first. */
const UNITS = [
  { years: 1, words: "YEARS?|YRS?|YC?|JAHREN?|JAHR|JAAR|J|ANS?|ANN[OI]|A[NÑ]OS?|ÅR|LAT|年|년" },
  {
    years: 1 / MONTHS_PER_YEAR,
    words: "MONTHS?|MONATE?|MOIS|MES(?:ES|I|E)?|MAAND(?:EN)?|MÅN|MTHS?|MON|MOS?|M|[ヶかカケ个個]?月|개월",
  },
  { years: 7 / DAYS_PER_YEAR, words: "WEEKS?|WOCHEN?|WKS?|W|[週周]" },
  { years: 1 / DAYS_PER_YEAR, words: "DAYS?|TAGE?|D[IÍ]AS?|JOURS?|D|[日天]" },
];
const COUNT = String.raw`(\d{1,5}(?:[.,]\d{1,17})?)`;
const UNIT_GROUPS = UNITS.map(({ words }) => `(${words})`).join("|");
/** A count and a unit, such as "10 YR". It captures the count, and then one group for each of `UNITS`. */
const TERM = new RegExp(String.raw`(?<!\d)${COUNT}[ _-]{0,2}(?:${UNIT_GROUPS})(?![A-Z])`, "g");

/** Publishers' codes that do not spell out their unit. The captured number over `perYear` is the tenor. */
const SERIES_CODES = [
  // Federal Reserve and Bloomberg: DGS10, SVENY07, USSW5.
  {
    pattern: /(?<=^|[^A-Z])(?:D?GS|DSWP|DFII|SVEN(?:Y|PY|F|1F)|THREEFY|TIPSY|USSW|EUSA)(\d{1,2})(?![\dA-Z])/,
    perYear: 1,
  },
  // Bank of Canada: ZC025YR.
  { pattern: /(?<=^|[^A-Z])ZC(\d{3,4})YR/, perYear: 100 },
  // Bundesbank: R10XX is 10 years, and R005X half a year.
  { pattern: /\.R(\d\d)XX\./, perYear: 1 },
  { pattern: /\.R(\d{3})X\./, perYear: 10 },
  // Federal Reserve H.15: RIFLGFCY10, RIFLGFCM03.
  { pattern: /RIFLGFCY(\d\d)/, perYear: 1 },
  { pattern: /RIFLGFCM(\d\d)/, perYear: MONTHS_PER_YEAR },
  // Months, and years in Romance languages: M_120, 10A.
  { pattern: /^M_?(\d{1,3})$/, perYear: MONTHS_PER_YEAR },
  { pattern: /^(\d{1,2}) ?A$/, perYear: 1 },
];

const PARAMETER = /(?<![A-Z\d])(?:(BETA|Β|TAU|Τ|LAMBDA|Λ)[ _]?([0-4])?|(B|T)([0-4]))(?![A-Z\d])/;
const PARAMETER_NAMES: Readonly<Record<string, string>> = {
  BETA: "beta",
  Β: "beta",
  B: "beta",
  TAU: "tau",
  Τ: "tau",
  T: "tau",
  LAMBDA: "lambda",
  Λ: "lambda",
};

/** A number, perhaps after a short name, as in "120" or "YIELD(120)". */
const BARE_NUMBER = /^(?:([A-Z][A-Z_. ]{0,15}?)[ _(]?)?(\d{1,5}(?:[.,]\d{1,17})?)\)?$/;
/** What pandas, R and spreadsheets call a column that has no heading. */
const DEFAULT_HEADING = /^(UNNAMED|COLUMN|COL|FIELD|V)\b/;
const LONGEST_LABEL = 1000;

const parseCount = (digits: string) => Number(digits.replace(",", "."));
const withoutPunctuation = (text: string) => text.replace(/[\s_.,:()/-]+/g, " ").trim();

function normalised(cell: Cell): string {
  const text = textOf(cell).slice(0, LONGEST_LABEL).normalize("NFKC").toUpperCase();
  return text
    .replace(/(?<=BC_\d)_(?=\d)/, ".") // The Treasury's BC_1_5MONTH is 1.5 months.
    .replace(/\b(?:VS?\.?|VERSUS) ?\d+M\b/, "") // A swap's floating leg, as in "10Y VS 6M".
    .replace(/(?<=\d ?\w{4,6}) AND (?=\d)/, " "); // "2 YEARS AND 6 MONTHS".
}

function fromSeriesCode(text: string): Label | undefined {
  for (const { pattern, perYear } of SERIES_CODES) {
    const match = pattern.exec(text);
    if (!match) continue;
    const tenor = canonicalTenor(Number(match[1]) / perYear);
    const codeWithoutTenor = match[0].replace(/\d+(?=\D*$)/, "");
    const rest = text.replace(pattern, codeWithoutTenor).replace(TERM, "");
    return { kind: "tenor", tenor, rest: withoutPunctuation(rest) };
  }
  return undefined;
}

interface Term {
  readonly years: Years;
  /** An index into `UNITS`, so a larger one is a shorter unit. */
  readonly unit: number;
  readonly start: number;
  readonly end: number;
}

function termsIn(text: string): Term[] {
  return Array.from(text.matchAll(TERM), (match) => {
    const [whole, count = "", ...unitGroups] = match;
    const unit = unitGroups.findIndex(Boolean);
    const years = parseCount(count) * UNITS[unit]!.years;
    return { years, unit, start: match.index, end: match.index + whole.length };
  });
}

/** A tenor spelled with units. `2Y10M` is one tenor. `10Y-2Y` is a spread and `5Y5Y` a forward, so neither counts. */
function fromTerms(text: string): Label | undefined {
  const lengths: Years[] = [];
  let previous: Term | undefined;
  for (const term of termsIn(text)) {
    const isForward = previous && previous.end === term.start && term.unit <= previous.unit;
    if (isForward) return undefined;

    const addsToPrevious =
      previous && term.unit > previous.unit && /^[ _-]?$/.test(text.slice(previous.end, term.start));
    if (addsToPrevious) lengths[lengths.length - 1] = lastOf(lengths) + term.years;
    else lengths.push(term.years);
    previous = term;
  }

  const [tenor, ...others] = lengths.map(canonicalTenor);
  if (tenor === undefined || tenor > LONGEST_TENOR || others.some((other) => other !== tenor)) return undefined;
  return { kind: "tenor", tenor, rest: withoutPunctuation(text.replace(TERM, " ")) };
}

function fromParameterName(text: string): Label | undefined {
  const match = PARAMETER.exec(text);
  if (!match) return undefined;
  const [, word, indexOfWord, letter = "", indexOfLetter] = match;
  const name = PARAMETER_NAMES[word ?? letter];
  const index = indexOfWord ?? indexOfLetter;
  // Nelson-Siegel has one tau or lambda, which needs no index. A beta does.
  if (name === "beta" && index === undefined) return undefined;
  return { kind: "parameter", parameter: `${name}${index ?? 1}`, rest: "" };
}

function fromBareNumber(text: string): Label | undefined {
  const [, name = "", digits] = BARE_NUMBER.exec(text) ?? [];
  if (digits === undefined || DEFAULT_HEADING.test(name)) return undefined;
  return { kind: "bare", count: parseCount(digits), rest: withoutPunctuation(name) };
}

export function parseLabel(cell: Cell): Label | undefined {
  const text = normalised(cell);
  if (/^(?:O\/?N|OVERNIGHT)$/.test(text)) return { kind: "tenor", tenor: 1 / DAYS_PER_YEAR, rest: "" };
  // SDMX writes a series' frequency as P1D or P1M.
  if (/^P\d+[DM]$/.test(text)) return undefined;
  return fromSeriesCode(text) ?? fromTerms(text) ?? fromParameterName(text) ?? fromBareNumber(text);
}
