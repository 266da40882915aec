// The flags that make a book's mandate and prices.
import { InputError } from "../../../../shared/util/errors.ts";

export interface MandateFlags {
  readonly lock?: string[];
  readonly shortBonds?: boolean;
  readonly limit?: string[];
  readonly cash?: string;
  readonly leastTicket?: number;
  readonly hedgeRatio?: number;
  readonly hedgeRatioBand?: number;
  readonly grossPrice?: number;
  readonly tradingPrice?: number;
}

/** Undefined where no key is given, so that the book stays one without a mandate. */
const ifAny = <Keys extends object>(keys: Keys): Keys | undefined =>
  Object.values(keys).some((value) => value !== undefined) ? keys : undefined;

export function mandateFrom(flags: MandateFlags) {
  const { lock: locked, shortBonds, limit, cash, leastTicket, hedgeRatio, hedgeRatioBand } = flags;
  const positions = limit && Object.fromEntries(limit.map(limitOf));
  return {
    mandate: ifAny({ locked, shortBonds, positions, cash: cashOf(cash), leastTicket, hedgeRatio, hedgeRatioBand }),
    prices: ifAny({ gross: flags.grossPrice, trading: flags.tradingPrice }),
  };
}

const amountOf = (text: string): number => Number(text.replace(/,(?=\d{3}\b)/g, ""));

function cashOf(text: string | undefined): number | "holdings" | undefined {
  if (text === undefined || text === "holdings") return text;
  if (text.trim() !== "" && amountOf(text) >= 0) return amountOf(text);
  throw new InputError(`--cash: "${text}" is no amount. Write it like 5000000, or give holdings for their cash.`);
}

/** As `swap:30Y=-10e6..200e6`, where either end may be left out. */
function limitOf(text: string) {
  const [, name, least = "", most = ""] = /^(.+)=(.*?)\.\.(.*)$/.exec(text) ?? [];
  const [min, max] = [least, most].map((end) => (end.trim() === "" ? undefined : amountOf(end)));
  if (name && !Number.isNaN(min) && !Number.isNaN(max) && (min ?? max) !== undefined)
    return [name, { min, max }] as const;
  throw new InputError(`--limit: "${text}" is no limit. Write it like swap:30Y=0..200000000, or future:ZN=..50e6.`);
}
