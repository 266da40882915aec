// What kind of thing a row holds, by the words that describe it.

export type Kind = "bond" | "bill" | "strip" | "swap" | "future" | "cash";

/** Each is listed, and never priced as a plain bond. */
const OUT_OF_SCOPE = [
  [
    /\b(tips|tii|ukti|oat€?e?i|btp€?e?i|btp italia|dbri|obli|jgbi|rrb|i\/l|il|ilg|ilb|indexed|linkers?|rpi|cpi|zcis)\b|infla|infl\b|index.?l(in)?ke?d|real return/,
    "it is linked to inflation",
  ],
  [/\b(frns?|floaters?|flt|cct(eu)?|variable|var rate|step.?up)\b|floating|^tf /, "its rate floats"],
  [
    /\b([cr]?mbs|abs|cmo|clo|tba|mortpass|pool)\b|mortgage|asset.?backed|securiti[sz]ed/,
    "it is backed by mortgages or other assets",
  ],
  [
    /\b(options?|swaptions?|caps?|floors?|warrants?|callable|putt?able|convertible)\b/,
    "it is an option, or has one in it",
  ],
  [
    /\b(cds|corps?|credit|munis?|covered|supras?|high yield|inc|plc|ltd|llc|fnma|fhlmc|fhlb|ffcb|gnma|kfw|eib|ibrd)\b|fannie mae|freddie mac|federal home loan|corporate|agenc(y|ies)|municipal|supranational|commercial paper|government.related/,
    "it carries credit risk",
  ],
  [
    /\b(equity|equities|shares?|common stock|preferred|etf|funds?|repo|fx|forwards?|loans?|basis swap|trs)\b|cross.?currency|total return/,
    "it is no government bond, swap or bond future",
  ],
  [/\b(perp|perpetual|undated|consols)\b/, "it has no maturity"],
] as const;

const KINDS = [
  ["swap", /\b(swaps?|irs|ois)\b/],
  ["future", /\b(futures?|fut)\b/],
  ["strip", /\b(strips?|stripped|zeros?|zero.coupon)\b/],
  ["bill", /\b(t.?)?bills?\b|\b(cmb|btf|bubill|tdb)\b/],
  [
    "bond",
    /bonds?\b|notes?\b|\b(gilts?|govt?|bunds?|bobl|schatz|oat|btp|jgb|ust|ukt|fixed|conventional|nominal)\b|treasur|government|sovereign/,
  ],
] as const;

const CASH = /\b(cash|mmf|sweep|receivables?|payables?|margin|deposits?)\b|money.market/;

/** It is cash whatever its maturity, which is then a custodian's placeholder. */
const CASH_FUND = /\b(mmf|sweep|stif)\b|(money.market|liquidity) fund/;

export interface Description {
  /** The cells that say what type of thing it is. */
  readonly types: readonly string[];
  /** Its identifier, its name, its sector and the title of its part of the file. */
  readonly others: readonly string[];
  readonly hasMaturity: boolean;
  readonly hasCoupon: boolean;
}

const normalised = (text: string) => text.normalize("NFKC").toLowerCase().replaceAll("_", " ");

/** Whether these words alone would leave a row out. */
export const isOutOfScope = (text: string): boolean => OUT_OF_SCOPE.some(([words]) => words.test(normalised(text)));

/** Whether these words say what is held, as "Gilts" does and "Banks" does not. */
export const namesKind = (text: string): boolean =>
  isOutOfScope(text) || CASH.test(normalised(text)) || KINDS.some(([, words]) => words.test(normalised(text)));

/** Its kind, or why it is left out. */
export function kindOf({ types, others, hasMaturity, hasCoupon }: Description): { kind: Kind } | { reason: string } {
  const texts = [...types, ...others].filter(Boolean).map(normalised);
  const says = (words: RegExp) => texts.some((text) => words.test(text));
  // What the type's own column says comes first: a bill may stand under "Cash and derivatives".
  const kindIn = (some: readonly string[]) =>
    KINDS.find(([, words]) => some.some((text) => words.test(normalised(text))))?.[0];
  const named = kindIn(texts);
  const isDerivative = named === "swap" || named === "future" || says(/\b(fx|forwards?|options?|repo)\b/);
  const isCash = says(CASH_FUND) || (says(CASH) && !hasMaturity);
  if (isCash && !isDerivative) return { kind: "cash" };

  // A swap has a floating leg by its nature.
  const excluded = OUT_OF_SCOPE.find(([words], i) => says(words) && !(named === "swap" && i === 1));
  if (excluded) return { reason: excluded[1] };

  const type = types.find(Boolean);
  const typed = kindIn(types);
  if (type && !typed && !says(CASH)) return { reason: `its type, "${type}", is none that can be valued` };
  if (!named && says(/\bdeposits?\b/)) return { reason: "it is a deposit with a term" };

  const kind = typed === "bond" || !typed ? (named ?? "bond") : typed;
  // A row under "Bills and notes" is told by its coupon.
  return { kind: kind === "bill" && hasCoupon && says(/\b(notes?|bonds?)\b/) ? "bond" : kind };
}
