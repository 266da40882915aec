import { parseTenor, tenorLabel } from "../../rates/curves/tenor.ts";

/** `10y` and `swap:120M` become `10Y` and `swap:10Y`. A contract's name stays as it is. */
export function canonicalInstrument(text: string): string {
  const name = text.trim();
  const [, writtenType = "zero", tenor] = /^(?:(zero|bond|swap):)?([\d.]+ ?[dwmy]?)$/i.exec(name) ?? [];
  if (!tenor) return name;
  const type = writtenType.toLowerCase();
  const label = tenorLabel(parseTenor(tenor));
  return type === "zero" ? label : `${type}:${label}`;
}

/** Such as `10Y` or `swap:10Y`. A bare number could as well be a security's identifier. */
export const isConstantMaturityName = (name: string): boolean =>
  /^(?:(?:zero|bond|swap):[\d.]+ ?[dwmy]?|\d{1,3}(?:\.\d+)? ?[dwmy])$/i.test(name.trim());

/** Such as `DI1F27`. */
export const isContractName = (name: string): boolean => /^DI1 ?[FGHJKMNQUVXZ]\d\d$/i.test(name.trim());

/** It can only be one of a hedge's own instruments. */
export const isHedgeName = (name: string): boolean => isConstantMaturityName(name) || isContractName(name);
