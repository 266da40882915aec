// The one grammar of tenors:
//
//   tenor = term+        each in a shorter unit than the last, as in 2Y6M
//   term  = count unit   10Y, 3 months, X1.Mo, ten-year, 1 1/2 years
//         | unit count   year_10, month 3; only where no count comes first
//
// A label has a tenor only if nothing else in it would change that tenor.

import { LONGEST_TENOR } from "../../rates/curves/check.ts";
import { canonicalTenor } from "../../rates/curves/tenor.ts";
import type { Years } from "../../rates/curves/units.ts";
import { BUSINESS_DAYS_PER_YEAR, DAYS_PER_YEAR, MONTHS_PER_YEAR } from "../../rates/dates/year-lengths.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { type Token, touchesPrevious, valueOfToken } from "./tokens.ts";

interface TenorUnitWords {
  readonly years: Years;
  readonly words: RegExp;
}

const unit = (years: Years, words: string): TenorUnitWords => ({ years, words: new RegExp(`^(?:${words})$`, "u") });

const YEARS = unit(
  1,
  "YEARS?|YRS?|Y[CT]?|JAHREN?|JAHR|JÄHRIGE?[NRS]?|JAAR|JARIGE?|J|ANS?|ANN[OI]|ANNÉES?|A[NÑ]OS?|ÅR|ÅRIG|AAR|LATA?|ROKY?|LET|ÉV|ÉVES|YIL|VUOTTA|TAHUN|ГОДА?|ЛЕТ|年|년",
);
const MONTHS = unit(
  1 / MONTHS_PER_YEAR,
  "MONTHS?|MONATE?N?|MOIS|M[EÊ]S(?:ES|I|E)?|MAAND(?:EN)?|MÅN(?:AD(?:ER)?|ED(?:ER)?)?|MND|MDR|MTHS?|MON|MOS?|MT?|HÓNAP(?:OS)?|BULAN|МЕС(?:ЯЦ(?:А|ЕВ)?)?|[ヶかカケ个個]?月|개월",
);
const WEEKS = unit(7 / DAYS_PER_YEAR, "WEEKS?|WOCHEN?|SEMANAS?|SEMAINES?|WKS?|W|[週周]");
const DAYS = unit(1 / DAYS_PER_YEAR, "DAYS?|TAGE?N?|D[IÍ]AS?|JOURS?|GIORNI|DC|D|[日天]");
const BUSINESS_DAYS = unit(1 / BUSINESS_DAYS_PER_YEAR, "DU|BD|BDAYS?");
const UNITS = [YEARS, MONTHS, WEEKS, DAYS, BUSINESS_DAYS];

/** A single letter before a number is as often an index, as in `y0` or `M2`, so only these come first. */
const LEADING_UNIT = /^(?:YEARS?|YRS?|MONTHS?|MTHS?|MO|WEEKS?|WKS?|DAYS?)$/;
/** What may stand between a count and its unit, or between two terms. R writes a full stop for a space. */
const JOINER = /^[ _.-]{0,3}$/;

/** Words that make a bound or a period of what follows them, as in "over 10 years" or "last 5 years". */
const QUALIFIER_BEFORE =
  /^(?:OVER|ABOVE|UNDER|BELOW|THAN|UPTO|BEYOND|WITHIN|LAST|PAST|NEXT|PREVIOUS|LAG|ÜBER|UNTER|BIS|HASTA|ATÉ|ACIMA|MAIS|M[ÁA]S|MENOS|MEHR|WENIGER|OLTRE|PIÙ|MENO|SUP[EÉ]RI\p{L}+|INF[EÉ]RI\p{L}+|PLUS|MOINS|СВЫШЕ|ДО)$/u;
/** What may stand between such a word and its tenor, as in "más de 2 años". */
const FILLER = /^(?:DE|DI|DA|A|À|ALS|ZU|QUE)$/;
/** The same for what precedes them, as in "5 years ago" or "10 years and over". */
const QUALIFIER_AFTER =
  /^(?:AGO|AHEAD|HENCE|LAG|PLUS|HISTORY|MOVING|ROLLING|以上|以下|超|OF (?:DATA|HISTORY)|(?:AND|OR) (?:OVER|ABOVE|MORE|LESS|LONGER|UNDER))(?: |$)/;
const BOUND_SIGN = /[<>≤≥]=? ?$/;
/** What joins the two ends of a range, or the parts of a number that has lost its decimal mark. */
const RANGE_SIGN = /^ ?[-–—~_/&] ?$/;
const RANGE_WORD = /^(?:TO|X|AND|OR|BIS|A|À|Y|E|TOT|TIL|TILL)$/;

const BILL_DAYS = [28, 35, 56, 63, 84, 90, 91, 180, 182, 270, 273, 360, 364, 365];

/** The tokens from `first` to `last`, which spell a tenor. */
export interface TenorPhrase {
  readonly first: number;
  readonly last: number;
  readonly years: Years;
  /** That of its last term. */
  readonly unit: TenorUnitWords;
}

export const countsBusinessDays = (phrase: TenorPhrase): boolean => phrase.unit === BUSINESS_DAYS;

const unitOf = (token: Token | undefined) => token && UNITS.find(({ words }) => words.test(token.text));

function termAt(tokens: readonly Token[], first: number, isUnitFirst: boolean): TenorPhrase | undefined {
  const last = first + 1;
  const count = tokens[isUnitFirst ? last : first];
  const word = tokens[isUnitFirst ? first : last];
  const termUnit = unitOf(word);
  if (!count?.isNumber || !word || !termUnit || !JOINER.test(tokens[last]?.gap ?? "")) return undefined;
  if (isUnitFirst && !LEADING_UNIT.test(word.text)) return undefined;
  return { first, last, years: valueOfToken(count) * termUnit.years, unit: termUnit };
}

/** Whether `term` is the smaller part of a compound, as the 6M of `2Y6M` or of "2 years and 6 months". */
function continues(tokens: readonly Token[], phrase: TenorPhrase, term: TenorPhrase): boolean {
  if (term.unit.years >= phrase.unit.years || term.years >= phrase.unit.years) return false;
  const between = tokens.slice(phrase.last + 1, term.first).map(({ text }) => text);
  if (between.length > 0) return /^(?:AND|UND|ET|Y|E)$/.test(between.join(" "));
  // "10Y-3M" is a spread. Words are joined by hyphens throughout, as in "1-year-6-month".
  const { gap } = tokens[term.first]!;
  return /^[ _.]?$|^, $/.test(gap) || (gap === "-" && tokens[term.last]?.gap === "-");
}

function phrasesIn(tokens: readonly Token[], isUnitFirst: boolean): TenorPhrase[] {
  const phrases: TenorPhrase[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const term = termAt(tokens, at, isUnitFirst);
    if (!term) continue;
    at = term.last;
    const previous = phrases.at(-1);
    if (previous && continues(tokens, previous, term)) {
      phrases[phrases.length - 1] = { ...term, first: previous.first, years: previous.years + term.years };
    } else {
      phrases.push(term);
    }
  }
  return phrases;
}

/** In `year_1_month_6` the 1 has a unit on both sides. The first unit of the label decides. */
function putsUnitsFirst(tokens: readonly Token[]): boolean {
  const firstTerm = tokens.findIndex((_, at) => termAt(tokens, at, false) || termAt(tokens, at, true));
  if (firstTerm < 0 || tokens[firstTerm]?.isNumber) return false;
  // In "mid day 10 year" the unit that follows has no count of its own.
  const hasUnitAfter = termAt(tokens, firstTerm + 1, false) !== undefined;
  return !hasUnitAfter || termAt(tokens, firstTerm + 2, true) !== undefined;
}

function isChangedByWhatPrecedes(tokens: readonly Token[], { first, unit: phraseUnit }: TenorPhrase): boolean {
  const { gap } = tokens[first]!;
  const before = tokens[first - 1];
  if (BOUND_SIGN.test(gap) || (!before && gap === "-")) return true;
  if (!before) return false;
  const qualifier = FILLER.test(before.text) ? (tokens[first - 2] ?? before) : before;
  if (QUALIFIER_BEFORE.test(qualifier.text)) return true;
  if (before.text === "TO" && tokens[first - 2]?.text === "UP") return true;

  // A number that ends a code, as in `S1311_10Y`, or a year, as in `2024-10Y`, is no end of a range.
  const isRangeEnd = (at: number) => {
    const token = tokens[at];
    const endsCode = touchesPrevious(tokens, at) && tokens[at - 1]?.text !== "X";
    return token?.isNumber === true && !endsCode && valueOfToken(token) < 1000;
  };
  if (isRangeEnd(first - 1)) return RANGE_SIGN.test(gap) || first === 1;
  if (RANGE_WORD.test(before.text) && isRangeEnd(first - 2)) return true;
  // A series' code often ends in its frequency, as `GOVBD2D` does, for daily.
  const isInCode = touchesPrevious(tokens, first) && before.text.length > 3;
  return isInCode && phraseUnit === DAYS && !BILL_DAYS.includes(valueOfToken(tokens[first]!));
}

function isChangedByWhatFollows(tokens: readonly Token[], { last }: TenorPhrase, label: string): boolean {
  if (/^ ?\+(?! ?\w)/.test(label.slice(tokens[last]!.end))) return true;
  const after = tokens[last + 1];
  if (!after) return false;
  if (QUALIFIER_AFTER.test(`${after.text} ${tokens[last + 2]?.text ?? ""}`)) return true;
  // "1Y6" has lost a unit, and "5Y-10" is a range. But pandas numbers a repeated heading, as in "10Y.1".
  const isCount = (token: Token | undefined) => token?.isNumber === true && valueOfToken(token) < 1000;
  // The Swiss National Bank writes ten years and no months as 10J0.
  if (after.text === "0" && after.gap === "") return false;
  if (isCount(after)) return /^[-–—~/]?$/.test(after.gap) || tokens[last]!.isNumber;
  return /^(?:TO|X)$/.test(after.text) && isCount(tokens[last + 2]);
}

/** A swap's label may name its floating leg too, as in "10Y vs 6M" or "EURIBOR 6M swap 10Y". */
function isFloatingLeg(tokens: readonly Token[], { first, last, years }: TenorPhrase): boolean {
  const neighbours = [tokens[first - 1], tokens[last + 1]].map((token) => token?.text ?? "");
  return years <= 1 && (/^(?:VS?|VERSUS)$/.test(firstOf(neighbours)) || neighbours.some((word) => /IBOR$/.test(word)));
}

/** Two phrases side by side are a forward, as in `5Y5Y`, even if they are equal. */
function areSideBySide(tokens: readonly Token[], phrase: TenorPhrase, next: TenorPhrase): boolean {
  const between = tokens.slice(phrase.last + 1, next.first).map(({ text }) => text);
  if (between.length === 0) return !/[([]/.test(tokens[next.first]!.gap);
  return /^(?:X|IN|INTO|FWD|FORWARD)$/.test(between.join(" "));
}

/**
 * The phrases that spell the label's one tenor, which it may repeat. Empty if it has none. "unclear" if it has
 * several, as a spread or a forward does, or if the words around it make it a range or a bound.
 */
export function findTenor(label: string, tokens: readonly Token[]): TenorPhrase[] | "unclear" {
  const all = phrasesIn(tokens, putsUnitsFirst(tokens));
  const fixedLegs = all.filter((phrase) => !isFloatingLeg(tokens, phrase));
  const phrases = fixedLegs.length > 0 ? fixedLegs : all;
  if (phrases.length === 0) return [];

  const tenors = new Set(phrases.map(({ years }) => canonicalTenor(years)));
  const isForward = phrases.some((phrase, i) => i > 0 && areSideBySide(tokens, phrases[i - 1]!, phrase));
  const isChanged = phrases.some(
    (phrase) => isChangedByWhatPrecedes(tokens, phrase) || isChangedByWhatFollows(tokens, phrase, label),
  );
  return tenors.size > 1 || isForward || isChanged || lastOf(phrases).years > LONGEST_TENOR ? "unclear" : phrases;
}
