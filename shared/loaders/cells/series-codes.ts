// Publishers' and vendors' codes that stand for a tenor without spelling its unit.
import type { Years } from "../../rates/curves/units.ts";
import { DAYS_PER_YEAR, MONTHS_PER_YEAR } from "../../rates/dates/year-lengths.ts";

/** The captured number over `perYear` is the tenor. */
const NUMBERED_CODES = [
  // Federal Reserve and Bloomberg: DGS10, SVENY07, USSW5.
  {
    pattern:
      /(?<![A-Z])(?:D?GS|DSWP|D?FII|SVEN(?:Y|PY|F|1F)|THREEFY|TIPS(?:Y|PY|F)|BKEVEN(?:PY|F)?|USSW|EUSA|USOSFR|EESWE|BPSWS)(\d{1,2})(?![\dA-Z])(?![ _-]?(?:MO|M|MONTHS?)\b)/i,
    perYear: 1,
  },
  // Bank of Canada: ZC025YR.
  { pattern: /(?<![A-Z])ZC(\d{3,4})YR/i, perYear: 100 },
  // Bundesbank: R10XX is 10 years, and R005X half a year.
  { pattern: /\.R(\d\d)XX\./i, perYear: 1 },
  { pattern: /\.R(\d{3})X\./i, perYear: 10 },
  // Federal Reserve H.15: RIFLGFCY10, RIFLGFCM03.
  { pattern: /RIFLGFCY(\d\d)/i, perYear: 1 },
  { pattern: /RIFLGFCM(\d\d)/i, perYear: MONTHS_PER_YEAR },
  // Stooq: 10USY.B.
  { pattern: /(?<![A-Z\d])(\d{1,2})[A-Z]{2}Y[._]B(?![A-Z])/i, perYear: 1 },
  // Months, and years in Romance languages: M_120, 10A.
  { pattern: /^M_?(\d{1,3})$/i, perYear: MONTHS_PER_YEAR },
  { pattern: /^(\d{1,2}) ?A$/i, perYear: 1 },
];

const NAMED_TENORS = [
  { pattern: /^(?:O[/.]?N|OVERNIGHT)$/i, tenor: 1 / DAYS_PER_YEAR },
  // The money market's "spot week".
  { pattern: /^S[/.]?W$/i, tenor: 7 / DAYS_PER_YEAR },
  // Cboe's indices of Treasury yields.
  { pattern: /(?<![A-Z\d])X?\^?IRX(?![A-Z\d])/i, tenor: 0.25 },
  { pattern: /(?<![A-Z\d])X?\^?FVX(?![A-Z\d])/i, tenor: 5 },
  { pattern: /(?<![A-Z\d])X?\^?TNX(?![A-Z\d])/i, tenor: 10 },
  { pattern: /(?<![A-Z\d])X?\^?TYX(?![A-Z\d])/i, tenor: 30 },
];

interface SeriesCode {
  readonly tenor: Years;
  /** The label without the part of the code that gives the tenor. */
  readonly rest: string;
}

export function findSeriesCode(label: string): SeriesCode | undefined {
  for (const { pattern, perYear } of NUMBERED_CODES) {
    const match = pattern.exec(label);
    if (!match) continue;
    const codeWithoutTenor = match[0].replace(/\d+(?=\D*$)/, "");
    return { tenor: Number(match[1]) / perYear, rest: label.replace(pattern, codeWithoutTenor) };
  }
  const named = NAMED_TENORS.find(({ pattern }) => pattern.test(label));
  return named && { tenor: named.tenor, rest: label.replace(named.pattern, " ") };
}
