// What a row's identifiers and currency say of who issued it, and where.
import { BOND_MARKET_NAMES } from "../../rates/instruments/choices.ts";
import { BOND_MARKETS, type BondMarket } from "../../rates/instruments/market-conventions.ts";
import type { HoldingCells } from "./holding-cells.ts";
import type { HoldingRow } from "./holding-tables.ts";

const IDENTIFIERS: Readonly<Record<BondMarket, RegExp>> = {
  us: /^(US\w{9}\d|912\w{5,6})$/,
  uk: /^GB\w{9}\d$/,
  euro: /^(DE|FR|IT|ES|NL|BE|AT|PT|IE|FI|GR|EU)\w{9}\d$/,
  japan: /^JP\w{9}\d$/,
  canada: /^CA\w{9}\d$/,
};
const CURRENCY_NAMES = {
  USD: /^(usd|us\$|u\.?s\.? dollars?)$/i,
  GBP: /^(gbp|£|(pounds? )?sterling|british pounds?)$/i,
  EUR: /^(eur|€|euros?)$/i,
  JPY: /^(jpy|¥|(japanese )?yen)$/i,
  CAD: /^(cad|c\$|canadian dollars?)$/i,
};
const MARKET_NAMES: Readonly<Record<BondMarket, RegExp>> = {
  us: /^(us|usa|united states)$/i,
  uk: /^(uk|gb|united kingdom)$/i,
  euro: /^(euro|euro ?(zone|area)|germany|france|italy|spain|netherlands|belgium|austria)$/i,
  japan: /^(jp|japan)$/i,
  canada: /^(ca|canada)$/i,
};
/** A CUSIP, alone or in an ISIN. Its first digits are the issuer's, and the Treasury's are 912. */
const CUSIP = /^(?:US)?(\d{3})[0-9A-Z]{5}\d\d?$/;

const identifiersOf = (cells: HoldingCells, row: HoldingRow) =>
  cells.texts(row, "id").map((text) => text.replace(/['"=]/g, ""));

export const currencyNamed = (text: string): string | undefined =>
  Object.entries(CURRENCY_NAMES).find(([, names]) => names.test(text))?.[0];

export const marketNamed = (text: string): BondMarket | undefined =>
  BOND_MARKET_NAMES.find((name) => MARKET_NAMES[name].test(text));

/** From its column, or else from its identifier, or from the name of a balance such as "EUR cash". */
export function currencyOf(cells: HoldingCells, row: HoldingRow): string | undefined {
  const written = cells.text(row, "currency").replace(/\.$/, "");
  if (written && written !== "$") return currencyNamed(written) ?? written.toUpperCase();
  const ids = identifiersOf(cells, row);
  const market = BOND_MARKET_NAMES.find((name) => ids.some((id) => IDENTIFIERS[name].test(id)));
  if (market) return BOND_MARKETS[market].currency;
  const names = [...ids, ...cells.texts(row, "name")].map((text) => text.replace(/\bcash\b|[()]/gi, "").trim());
  return names.map(currencyNamed).find(Boolean);
}

export function cusipIssuerOf(cells: HoldingCells, row: HoldingRow): "treasury" | "other" | undefined {
  const [issuer] = identifiersOf(cells, row).flatMap((id) => CUSIP.exec(id)?.[1] ?? []);
  if (issuer === undefined) return undefined;
  return issuer === "912" ? "treasury" : "other";
}

/** Italy's bonds pay twice a year, where the rest of the euro area's pay once. */
export function isItalian(cells: HoldingCells, row: HoldingRow): boolean {
  const texts = [...identifiersOf(cells, row), ...cells.texts(row, "name"), cells.text(row, "market")];
  return texts.some((text) => /^(IT\d{10}|italy)$|^BTPS?\b/i.test(text));
}
