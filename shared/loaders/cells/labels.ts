// What a heading or a series' name says: a tenor, or a Svensson parameter.
import { canonicalTenor } from "../../rates/curves/tenor.ts";
import type { Years } from "../../rates/curves/units.ts";
import { InputError } from "../../util/errors.ts";
import type { TenorUnit } from "../choices.ts";
import { type Cell, textOf } from "../formats/grid.ts";

export type Label = {
  /** The label without its tenor: what tells one curve from another. */
  readonly rest: string;
} & ({ readonly tenor: Years } | { readonly bare: number } | { readonly parameter: string });

const UNITS: readonly (readonly [years: number, words: string])[] = [
  [1, "YEARS?|YRS?|YC?|JAHREN?|JAHR|JAAR|J|ANS?|ANN[OI]|A[NÑ]OS?|ÅR|LAT|年|년"],
  [1 / 12, "MONTHS?|MONATE?|MOIS|MES(?:ES|I|E)?|MAAND(?:EN)?|MÅN|MTHS?|MON|MOS?|M|[ヶかカケ个個]?月|개월"],
  [7 / 365, "WEEKS?|WOCHEN?|WKS?|W|[週周]"],
  [1 / 365, "DAYS?|TAGE?|D[IÍ]AS?|JOURS?|D|[日天]"],
];
const COUNT = String.raw`(\d{1,5}(?:[.,]\d{1,17})?)`;
const TERM = new RegExp(
  String.raw`(?<!\d)${COUNT}[ _-]{0,2}(?:${UNITS.map(([, words]) => `(${words})`).join("|")})(?![A-Z])`,
  "g",
);

/** Publishers' codes that do not spell out their unit. */
const CODES: readonly (readonly [RegExp, (digits: string) => Years])[] = [
  [/(?<=^|[^A-Z])(?:D?GS|DSWP|DFII|SVEN(?:Y|PY|F|1F)|THREEFY|TIPSY|USSW|EUSA)(\d{1,2})(?![\dA-Z])/, Number],
  [/(?<=^|[^A-Z])ZC(\d{3,4})YR/, (digits) => Number(digits) / 100],
  [/\.R(\d\d)XX\./, Number],
  [/\.R(\d{3})X\./, (digits) => Number(digits) / 10],
  [/RIFLGFCY(\d\d)/, Number],
  [/RIFLGFCM(\d\d)/, (digits) => Number(digits) / 12],
  [/^M_?(\d{1,3})$/, (digits) => Number(digits) / 12],
  [/^(\d{1,2}) ?A$/, Number],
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
const LONGEST_LABEL = 1000;

const tidy = (text: string) => text.replace(/[\s_.,:()/-]+/g, " ").trim();

/** Tenors spelled with units. `2Y10M` is one; `10Y-2Y` is two, and so no rate. */
function spelled(text: string): Label | undefined {
  const found: { years: number; unit: number; end: number }[] = [];
  for (const match of text.matchAll(TERM)) {
    const unit = match.slice(2).findIndex(Boolean);
    const years = Number(match[1]!.replace(",", ".")) * UNITS[unit]![0];
    const last = found.at(-1);
    const end = match.index + match[0].length;
    // 5Y5Y is a forward.
    if (last && last.end === match.index && unit <= last.unit) return undefined;
    if (last && unit > last.unit && /^[ _-]?$/.test(text.slice(last.end, match.index))) {
      Object.assign(last, { years: last.years + years, unit, end });
    } else {
      found.push({ years, unit, end });
    }
  }
  const [tenor, ...others] = found.map(({ years }) => canonicalTenor(years));
  if (tenor === undefined || tenor > 200 || others.some((other) => other !== tenor)) return undefined;
  return { tenor, rest: tidy(text.replace(TERM, " ")) };
}

export function labelIn(cell: Cell): Label | undefined {
  const written = textOf(cell).slice(0, LONGEST_LABEL).normalize("NFKC").toUpperCase();
  const text = written
    .replace(/(?<=BC_\d)_(?=\d)/, ".")
    .replace(/\b(?:VS?\.?|VERSUS) ?\d+M\b/, "")
    .replace(/(?<=\d ?\w{4,6}) AND (?=\d)/, " ");
  if (/^(?:O\/?N|OVERNIGHT)$/.test(text)) return { tenor: 1 / 365, rest: "" };
  if (/^P\d+[DM]$/.test(text)) return undefined;
  for (const [code, years] of CODES) {
    const match = code.exec(text);
    if (match) {
      return {
        tenor: canonicalTenor(years(match[1]!)),
        rest: tidy(text.replace(code, match[0].replace(/\d+(?=\D*$)/, "")).replace(TERM, "")),
      };
    }
  }
  const tenor = spelled(text);
  if (tenor) return tenor;
  const parameter = PARAMETER.exec(text);
  const name = parameter && PARAMETER_NAMES[parameter[1] ?? parameter[3]!]!;
  const index = parameter?.[2] ?? parameter?.[4];
  if (name && (index || name !== "beta")) return { parameter: name + (index ?? 1), rest: "" };
  const bare = /^(?:([A-Z][A-Z_. ]{0,15}?)[ _(]?)?(\d{1,5}(?:[.,]\d{1,17})?)\)?$/.exec(text);
  return bare && !/^(UNNAMED|COLUMN|COL|FIELD|V)\b/.test(bare[1] ?? "")
    ? { bare: Number(bare[2]!.replace(",", ".")), rest: tidy(bare[1] ?? "") }
    : undefined;
}

export const YEARS_IN = { years: 1, months: 1 / 12, days: 1 / 365, "business-days": 1 / 252 } as const;

/** The unit that a heading such as "Maturity (months)" gives to bare numbers. */
export function unitNamedIn(heading: string): TenorUnit | undefined {
  const text = heading.replaceAll("_", " ");
  if (/^du$|\bb(us(iness)?)?[ .]?days\b|dias? [uú]teis/i.test(text)) return "business-days";
  if (/\b(months|monaten?|mois|meses|mths)\b|\(m\)/i.test(text)) return "months";
  if (/\b(years|yrs|jahren?|ans|a[nñ]os)\b|\(y\)/i.test(text)) return "years";
  return /\b(days|tagen?|jours|d[ií]as)\b|^dc$/i.test(text) ? "days" : undefined;
}

/** The one unit in which these bare numbers look like a curve's tenors. */
export function guessTenorUnit(numbers: readonly number[], name: string): TenorUnit {
  const longest = numbers.reduce((most, x) => Math.max(most, x), 0);
  const long = numbers.filter((x) => x > 12);
  const areWhole = numbers.every(Number.isInteger);
  const areMonthly = long.length > 0 && long.every((x) => x % 3 === 0) && long.some((x) => x % 12 === 0);
  if (longest > 1200) return "days";
  if (areWhole && areMonthly && (longest > 30 || !numbers.some((x) => [2, 5, 7, 10].includes(x)))) return "months";
  if (areWhole && longest > 100 && longest % 12 === 0 && numbers.includes(12) && numbers.includes(24)) return "months";
  const couldBeBills = areWhole && longest <= 12 && numbers.includes(3) && numbers.includes(6) && !numbers.includes(5);
  if (longest <= (numbers.includes(10) ? 100 : 50) && !couldBeBills) return "years";
  throw new InputError(
    `${name}: the tenors ${numbers.slice(0, 8).join(", ")} have no unit. Give --tenor-unit years, months or days.`,
  );
}
