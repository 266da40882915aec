// What a heading or a series' name says: a tenor, a bare number, or a Svensson parameter.

import { canonicalTenor } from "../../rates/curves/tenor.ts";
import type { Years } from "../../rates/curves/units.ts";
import { type Cell, textOf } from "../formats/grid.ts";
import { withPlainFractions } from "./fractions.ts";
import { findSeriesCode } from "./series-codes.ts";
import { countsBusinessDays, findTenor, type TenorPhrase } from "./tenor-grammar.ts";
import { type Token, tokensOf } from "./tokens.ts";

type LabelMeaning =
  | { readonly kind: "tenor"; readonly tenor: Years; readonly inBusinessDays?: boolean }
  /** A number without a unit, which may count years, months or days. */
  | { readonly kind: "bare"; readonly count: number }
  | { readonly kind: "parameter"; readonly parameter: string };

export type Label = LabelMeaning & {
  /** The label without its tenor: what tells one curve from another. */
  readonly rest: string;
};

const PARAMETER = /(?<![A-Z\d])(?:(BETA|Β|TAU|Τ|LAMBDA|Λ)[ _.]?([0-4])?|(B|T)([0-4]))(?![A-Z\d])/i;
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
const BARE_NUMBER = /^(?:([A-Z][A-Z_. ]{0,15}?)[ _(]?)?(\d{1,5}(?:[.,]\d{1,17})?)\)?$/i;
/** What pandas, R and spreadsheets call a column that has no heading. */
const DEFAULT_HEADING = /^(UNNAMED|COLUMN|COL|FIELD|V)(?![A-Z])/i;
const LONGEST_LABEL = 1000;

const NUMBER_WORDS: Readonly<Record<string, number>> = {
  ...Object.fromEntries(
    "one two three four five six seven eight nine ten eleven twelve".split(" ").map((word, i) => [word, i + 1]),
  ),
  thirteen: 13,
  fifteen: 15,
  eighteen: 18,
  twenty: 20,
  thirty: 30,
  forty: 40,
  fifty: 50,
};
const NUMBER_WORD = `(${Object.keys(NUMBER_WORDS).join("|")})`;
const SPELLED_COUNT = new RegExp(
  `(?<![a-z])(?:${NUMBER_WORD}[ _-]?)?${NUMBER_WORD}(?=[ _.-]?(?:year|yr|month|week|day))`,
  "gi",
);
/** Halves and quarters only: "5/10 year" is a range. */
const FRACTION = /(?<![\d/.])(?:(\d+)[ -])?([13])\/([24])(?![\d/])/g;

const withoutPunctuation = (text: string) => text.replace(/[\s_.,:()/^-]+/g, " ").trim();

function spelledCount(_: string, tens: string | undefined, ones: string): string {
  const valueOfWord = (word = "") => NUMBER_WORDS[word.toLowerCase()] ?? 0;
  return String(valueOfWord(tens) + valueOfWord(ones));
}

/** Every count in plain digits. */
function normalised(cell: Cell): string {
  const text = withPlainFractions(textOf(cell).slice(0, LONGEST_LABEL)).normalize("NFKC");
  return text
    .replace(/(?<=BC_\d)_(?=\d)/i, ".") // The Treasury's BC_1_5MONTH is 1.5 months.
    .replace(/^Y(\d+)_?M(\d+)$/i, "$1Y$2M") // As Eurostat writes 1Y6M.
    .replace(/(?<=^| )\.(?=\d)/, "0.")
    .replace(/business[ _.-]?days?|dias? [uú]teis/i, "BD")
    .replace(SPELLED_COUNT, spelledCount)
    .replace(FRACTION, (_, whole = "0", top, bottom) => String(Number(whole) + Number(top) / Number(bottom)));
}

function withoutPhrases(text: string, tokens: readonly Token[], phrases: readonly TenorPhrase[]): string {
  let rest = text;
  for (const { first, last } of phrases.toReversed()) {
    rest = `${rest.slice(0, tokens[first]!.start)} ${rest.slice(tokens[last]!.end)}`;
  }
  // R puts an X before a name that starts with a digit, and ISO 8601 a P before a duration.
  return withoutPunctuation(rest.replace(/^[XP] /, ""));
}

function fromParameterName(text: string): Label | undefined {
  const match = PARAMETER.exec(text);
  if (!match) return undefined;
  const [, word, indexOfWord, letter = "", indexOfLetter] = match;
  const name = PARAMETER_NAMES[(word ?? letter).toUpperCase()];
  const index = indexOfWord ?? indexOfLetter;
  // Nelson-Siegel has one tau or lambda, which needs no index. A beta does.
  if (name === "beta" && index === undefined) return undefined;
  const rest = withoutPunctuation(text.replace(new RegExp(PARAMETER, "gi"), " "));
  return { kind: "parameter", parameter: `${name}${index ?? 1}`, rest };
}

export function parseBareNumber(cell: Cell): (Label & { kind: "bare" }) | undefined {
  const [, name = "", digits] = BARE_NUMBER.exec(normalised(cell)) ?? [];
  if (digits === undefined || DEFAULT_HEADING.test(name)) return undefined;
  return { kind: "bare", count: Number(digits.replace(",", ".")), rest: withoutPunctuation(name) };
}

/** A code and the words beside it must agree, as in "DGS10: 10-Year Treasury". */
function fromSeriesCode(text: string): Label | "unclear" | undefined {
  const code = findSeriesCode(text);
  if (!code) return undefined;
  const tenor = canonicalTenor(code.tenor);
  const tokens = tokensOf(code.rest);
  const phrases = findTenor(code.rest, tokens);
  if (phrases === "unclear" || phrases.some(({ years }) => canonicalTenor(years) !== tenor)) return "unclear";

  const second = findSeriesCode(code.rest);
  if (second && canonicalTenor(second.tenor) !== tenor) return "unclear";
  return { kind: "tenor", tenor, rest: withoutPhrases(code.rest, tokens, phrases) };
}

function fromWords(text: string): Label | "unclear" | undefined {
  const tokens = tokensOf(text);
  const phrases = findTenor(text, tokens);
  if (phrases === "unclear") return phrases;
  const [phrase] = phrases;
  if (!phrase) return undefined;
  const label = {
    kind: "tenor",
    tenor: canonicalTenor(phrase.years),
    rest: withoutPhrases(text, tokens, phrases),
  } as const;
  return countsBusinessDays(phrase) ? { ...label, inBusinessDays: true } : label;
}

/** Undefined unless the whole label is understood. */
export function parseLabel(cell: Cell): Label | undefined {
  const text = normalised(cell);
  // SDMX writes that a series is daily as P1D.
  if (text === "P1D") return undefined;
  const label = fromSeriesCode(text) ?? fromWords(text) ?? fromParameterName(text) ?? parseBareNumber(text);
  return label === "unclear" ? undefined : label;
}

/** The same for two labels of one tenor, or of one parameter. */
export function pointOf(label: Label): string {
  if (label.kind === "parameter") return label.parameter;
  return label.kind === "tenor" ? `${label.tenor}Y` : String(label.count);
}

const LETTER_AND_COUNT = /^([MY])_?(\d+)$/i;
const WITH_UNDERSCORE = /^(\D*\d+)_(\d+)(\D*)$/;

/** Where some label ends like y1_00, the underscore in y0_25 is a decimal mark too, and joins no range. */
function withDecimalMarks(texts: readonly string[]): readonly string[] {
  const fractions = texts.flatMap((text) => WITH_UNDERSCORE.exec(text)?.[2] ?? []);
  const areDecimals =
    fractions.length > 2 &&
    fractions.some((digits) => Number(digits) === 0) &&
    fractions.every((digits) => /^(0+|25|50?|75)$/.test(digits));
  return areDecimals ? texts.map((text) => text.replace(WITH_UNDERSCORE, "$1.$2$3")) : texts;
}

/** One thousands mark, as in 2.520 or 2,520. */
const GROUPED_COUNT = /^\d{1,2}[.,]\d{3}$/;

/**
 * The labels of one row or column. Among whole numbers of days such as 252 and 504, "2.520" is 2520. Beside M6, which
 * counts months, Y2 counts years.
 */
export function parseLabels(cells: readonly Cell[]): (Label | undefined)[] {
  const written = withDecimalMarks(cells.map(textOf));
  const letters = new Set(written.flatMap((text) => LETTER_AND_COUNT.exec(text)?.[1]?.toUpperCase() ?? []));
  const texts = letters.size > 1 ? written.map((text) => text.replace(LETTER_AND_COUNT, "$2$1")) : written;
  const numbers = texts.filter((text) => /^[\d.,]+$/.test(text));
  const hasLargeCount = numbers.some((text) => /^\d{3,}$/.test(text));
  const areGrouped = hasLargeCount && numbers.every((text) => /^\d+$/.test(text) || GROUPED_COUNT.test(text));
  return texts.map((text) => parseLabel(areGrouped && GROUPED_COUNT.test(text) ? text.replace(/[.,]/, "") : text));
}

/** Whether the text speaks of any tenor, even one that is not understood, such as a range or a spread. */
export function mentionsTenor(cell: Cell): boolean {
  const text = normalised(cell);
  return (fromSeriesCode(text) ?? fromWords(text)) !== undefined;
}

/** Such as Y10, which is surely a tenor, though its Y may stand for "yield" and it may count months. */
export const isYAndCount = (label: Label | undefined): boolean => label?.kind === "bare" && /^y$/i.test(label.rest);
