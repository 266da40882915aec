// What the words of a series say that it is. Series of different kinds never make one curve unless the user says so.

const word = (alternatives: string) => new RegExp(`(?<!\\p{L})(?:${alternatives})(?!\\p{L})`, "iu");

/** What is no zero, par or swap rate, and the words that give it away. */
const NOT_RATES = [
  { what: "forward rates", words: /forward|(?<![a-z])fwds?(?![a-z])|\bIF\b|SVEN1?F|TIPSF|terminzins|terminsr[aä]nt/i },
  { what: "spreads", words: /spread|(?<![a-z])(?:sprd|oas|asw|slope|minus|diff)(?![a-z])|differen[ctz]/i },
  {
    what: "inflation rates",
    words:
      /break.?even|BKEVEN|YIE\b|implied inflation|inflation (?:rate|compensation|expectation)|infla[cç][aã]o impl|inflaci[oó]n impl/i,
  },
  { what: "premia", words: /premium|premia|THREEFYTP|ACMTP/i },
  { what: "changes", words: word("changes?|chg|returns?|variaci[oó]n|varia[cç][aã]o|ver[aä]nderung|delta|Δ|Δ") },
  {
    what: "prices",
    words: /(?<!(?:last|clos(?:e|ing)|mid)[ .])(?:price|pre[cç]io|pre[cç]o|\bprix\b|\bkurs\b|\bPU\b)/i,
  },
  { what: "amounts", words: /volume|turnover|open interest|outstanding|\bamount\b|monto|number of/i },
  {
    what: "measures of risk",
    words: word("vol|volatility|dv01|pv01|duration|convexity|std|stdev|std error|residual error|rmse"),
  },
  { what: "flags", words: word("flags?") },
];

const REAL =
  /\breal\b|\br[eé]el(?:le)?s?\b|reale?s\b|realzins|index(?:ed|[eé]e?s?|iert|ad[oa]s?)|index.?linked|inflation|\bTIPS|\bD?FII|linker|\b(?:ILB|RRB|IPCA|UDI|UVR|UF|BCU|BTU|CPI|OAT[€e]?i|NTN.?B)\b|udibono|物価連動/i;
const BANK_DISCOUNT =
  /bank.?discount|discount.?(?:basis|yield)|\bDTB\d|\bTB\dMS|RIFSGFS|\bbills?\b.*\bdiscount|\bdiscount.*\bbills?\b/i;

/** How a rate is quoted, where its name says so. */
const MEASURES = [
  { name: "bank discount", words: BANK_DISCOUNT },
  { name: "discount factor", words: /discount.?factor|\bDF\b/i },
  { name: "OIS", words: word("OIS") },
  { name: "swap", words: word("swaps?|DSWP|IRS") },
  { name: "futures", words: word("futures?") },
  { name: "corporate", words: word("corporates?|corp|municipals?|muni|mortgage|covered") },
];
const ZERO = word("zero|spot");
const PAR = word("par");

const MARKET_CODES = word("USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|SEK|NOK|DKK|CNY|BRL|MXN|US|UK|JP");
/** Only in capitals, since "de" and "it" are words too. */
const CAPITAL_CODES = /(?<!\p{L})(?:DE|FR|IT|ES|GB|CA|AU|CH|NL|BE|AT|PT|SE|CN|A{2,3}|B{2,3})(?!\p{L})/gu;

let marketNames: RegExp | undefined;

/** Every country's English name, and every currency's code, as the runtime knows them. */
function marketNamesPattern(): RegExp {
  if (marketNames) return marketNames;
  const regions = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
  const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
  const names = letters.flatMap((first) => letters.flatMap((second) => regions.of(first + second) ?? []));
  const plainNames = names.filter((name) => /^[\p{L} ]+$/u.test(name));
  const spellings = plainNames.flatMap((name) => [name, name.toUpperCase(), name.toLowerCase()]);
  const currencies = Intl.supportedValuesOf("currency").filter((code) => code !== "ALL");
  marketNames = new RegExp(`(?<!\\p{L})(?:${[...spellings, ...currencies].join("|")})(?!\\p{L})`, "gu");
  return marketNames;
}

export interface Kind {
  /** Linked to inflation. */
  readonly isReal: boolean;
  /** Empty for a plain yield or zero rate. */
  readonly measure: string;
  /** Its countries, currencies and credit ratings, in upper case. */
  readonly markets: readonly string[];
}

export function kindOf(words: string): Kind {
  const codes = words.match(new RegExp(MARKET_CODES, "giu")) ?? [];
  // Every name has three letters in a row, and the pattern is slow to make.
  const names = /\p{L}{3}/u.test(words) ? words.match(marketNamesPattern()) : null;
  const named = [...codes, ...(words.match(CAPITAL_CODES) ?? []), ...(names ?? [])];
  return {
    isReal: REAL.test(words),
    measure: MEASURES.find((measure) => measure.words.test(words))?.name ?? "",
    markets: [...new Set(named.map((name) => name.toUpperCase()))].sort(),
  };
}

/** Equal for equal kinds, and empty for a series whose words say nothing. */
export function describeKind({ isReal, measure, markets }: Kind): string {
  return [...markets, isReal ? "real" : "", measure].filter(Boolean).join(" ");
}

export const isBankDiscount = (words: string): boolean => BANK_DISCOUNT.test(words) || /\bX?IRX\b/i.test(words);

/** "zero" or "par", if the words have just one of the two. */
export function zeroOrPar(words: string): string {
  if (ZERO.test(words) === PAR.test(words)) return "";
  return ZERO.test(words) ? "zero" : "par";
}

/** What the series holds, if that is no zero, par or swap rate. */
export function notRatesIn(words: string): string | undefined {
  return NOT_RATES.find((entry) => entry.words.test(words))?.what;
}
