// What each column of a holdings file holds, by its heading.
import { type HeadedTable, wordsOf } from "./headed-table.ts";
import { SIDE_HEADING } from "./sides.ts";
import { placedColumns, type StatedColumn, statedColumns } from "./stated-columns.ts";

/** A column takes the first role that has words for it. Within a role, the earlier words are the better. */
const ROLE_WORDS = {
  asOf: [/^(as ?(of|at)|valuation|position|holdings?|report(ing)?|statement)( date)?$/],
  date: [/^(price )?date$/],
  firstCoupon: [/^(first|1st) (coupon|cpn|interest)( payment)?( date)?$/],
  delivery: [/^(delivery|expiry|expiration)( date)?$/],
  call: [/^((first|next) )?call( date)?$|^callable$/],
  maturity: [
    /^((final|stated|legal) )?maturity( date| dt)?$|^mat\.? ?(date|dt)?$|^(redemption|end|termination) date$|^matures$|^fälligkeit$/,
  ],
  start: [/^(dated|accrual|interest accrual|start)( date)?$/, /^(first )?issue(d| date| dt)$/],
  effective: [/^effective( date)?$/],
  tenor: [/^(tenor|term)$/],
  frequency: [/^((coupon|cpn|payment|pay) )?freq(uency|\.)?$|^coupons (a|per) year$/],
  floatingFrequency: [/^float(ing)? freq(uency)?$/],
  dayCount: [/^day ?count( convention| basis)?$|^basis$/],
  settlementDays: [/^settle(ment)? (days|lag)$/],
  exDividendDays: [/^ex.?div(idend)? days$/],
  fixing: [/^((current|last) )?fixing$|^floating rate$/],
  conversionFactor: [/^(conversion factor|conv\.? factor|cf)$/],
  contractSize: [/^(contract size|lot size|multiplier|size)$/],
  contracts: [/^(number of )?(contracts|lots)$/],
  indexation: [/inflation|index ratio|indexation|^(is )?(index.?linked|indexed|linker)/],
  floating: [/^(is )?(floating|floater|frn)( flag)?$/],
  margin: [/^(spread|margin|quoted margin)$/],
  couponType: [/^(coupon|cpn|rate|interest) (type|kind)$/],
  coupon: [/^(coupon|cpn|kupon)( rate| pct| percent)?$/, /^((fixed|interest|annual) )?rate$/],
  price: [
    /^(clean|flat) (price|px)$/,
    /^((market|last|closing|close|mid|current|local|unit|eod) )?(price|px)( local| last| mid)?$|^(mid|close|end of day|kurs)$/,
  ],
  bid: [/^bid( price)?$/],
  ask: [/^(ask|offer)( price)?$/],
  dirtyPrice: [/^(dirty|full|gross) price$/],
  marketValue: [/^((base|local) )?(market|mkt|fair) val(ue)?( base| local)?$|^(mv|value|balance)$/],
  face: [
    /^(current )?(par|face|nominal|principal)( value| amount| amt| held)?$|^(shares|units|quantity) ?(\/|or) ?(par|face|nominal)( value)?$|^(par|face|nominal)( value)? ?(\/|or) ?(shares|units)$/,
    /^(notional( amount)?|quantity|qty|holding|position|amount( held)?|shares( held)?|units)$/,
    /^notional value$/,
  ],
  side: [SIDE_HEADING],
  market: [/^market$/],
  currency: [/^(local|market|security|issue) (currency|ccy)( code)?$/, /^(currency|ccy|curr|währung)( code)?$/],
  type: [/^((security|sec|instrument|asset|holding|product) )?(type|class|category|kind)$/],
  sector: [
    /^(sector|group|sub.?type|sub.?class|issuer type)$/,
    /^(security|sec|instrument|asset|bond|gilt|issue|investment|product|industry) .*(type|class|category|group|sector)\b/,
  ],
  id: [
    /^(id|identifier|(security|sec|asset|trade|position) (id|identifier|code|number))$/,
    /^cusip/,
    /^isin/,
    /^(sedol|figi|wkn|ticker|symbol|code)$/,
  ],
  instrument: [/^instrument( id| name)?$|^contract$/],
  name: [
    /^((security|bond|gilt|holding|issue|asset|issuer|investment|instrument|stock) )?((long|short|full) )?(name|description|desc)$|^(security|bond|gilt|issue|issuer|bezeichnung)$/,
  ],
} as const;

export type Role = keyof typeof ROLE_WORDS;
export const HOLDING_ROLES = Object.keys(ROLE_WORDS) as Role[];

/** They say in words what a row is, so digits in them are no figures. */
export const NAMING_ROLES: readonly Role[] = ["id", "name", "instrument", "type", "sector"];

export const INSTRUMENT_WORDS = /instrument(?! (type|class|desc))|contract$/i;
export const FACE_WORDS = /face|notional|amount/i;

/** For each role its columns, the best first. */
export type HoldingColumns = ReadonlyMap<Role, readonly number[]>;

/** Without its unit, as in "Coupon (%)" or "Par Value $000". */
const bareWords = (heading: string) =>
  wordsOf(heading)
    .replace(
      /\(.*?\)|\[.*?\]|[%*:]|[$£€¥]\S*|(?<=.) (in )?(usd|gbp|eur|jpy|cad|thousands|millions|['’]?000s?)\b.*/g,
      "",
    )
    .trim();

/** What a price may have in brackets that makes it no clean price of today. */
const OTHER_PRICE = /(price|px) *[([].*\b(dirty|full|gross|cost|book|purchase|average|previous|prior)\b/i;

function roleOf(heading: string): { role: Role; rank: number } | undefined {
  if (OTHER_PRICE.test(heading)) return undefined;
  const words = bareWords(heading);
  for (const role of HOLDING_ROLES) {
    const rank = ROLE_WORDS[role].findIndex((pattern) => pattern.test(words));
    if (rank >= 0) return { role, rank };
  }
  return undefined;
}

/** A role that is stated is not looked for in other columns. */
export function holdingColumns(table: HeadedTable, stated: readonly StatedColumn<Role>[]): HoldingColumns {
  const given = placedColumns(table, stated).map((placed) => ({ ...placed, rank: 0 }));
  const found = table.heading.flatMap((text, column) => {
    const meaning = roleOf(text);
    const isTaken = given.some((other) => other.column === column || other.role === meaning?.role);
    return meaning && !isTaken ? { column, ...meaning } : [];
  });

  const columns = new Map<Role, number[]>();
  for (const { column, role } of [...given, ...found].sort((a, b) => a.rank - b.rank)) {
    if (role !== "ignore") columns.set(role, [...(columns.get(role) ?? []), column]);
  }
  // A list of a hedge's instruments may call its two columns anything with these words in it.
  const isFree = (column: number) => !given.some((other) => other.column === column);
  const having = (words: RegExp) => table.heading.findIndex((text, column) => words.test(text) && isFree(column));
  const isList = !columns.has("coupon") && !columns.has("maturity");
  const instrument = having(INSTRUMENT_WORDS);
  if (!columns.has("instrument") && isList && instrument >= 0) columns.set("instrument", [instrument]);

  const face = having(FACE_WORDS);
  const [best] = columns.get("face") ?? [];
  const countsLots = best !== undefined && isList && isFree(best) && /quantity|qty|units/i.test(table.heading[best]!);
  if (columns.has("instrument") && face >= 0 && (best === undefined || countsLots)) columns.set("face", [face]);
  return columns;
}

export const statedRoles = (text: string | undefined): StatedColumn<Role>[] =>
  statedColumns(text, { flag: "--holdings-columns", roles: HOLDING_ROLES, example: "Nominal=face" });

export const rolesIn = (texts: readonly string[]): Set<Role> =>
  new Set(texts.flatMap((text) => roleOf(text)?.role ?? []));
