// How publishers, vendors and programs write a tenor.

import type { TenorUnit } from "../../../shared/loaders/choices.ts";

export interface TenorSpelling {
  readonly write: (months: number) => string;
  /** What it counts, if it is a bare number. */
  readonly unit?: TenorUnit;
}

/** Whole years are written as years, and the rest as months. */
function spelling(inMonths: string, inYears: string): TenorSpelling {
  return {
    write(months) {
      const [pattern, count] = months % 12 === 0 ? [inYears, months / 12] : [inMonths, months];
      const padded = String(count).padStart(2, "0");
      return pattern
        .replace("##", padded)
        .replace("#", String(count))
        .replace("(s)", count === 1 ? "" : "s");
    },
  };
}

function compound(months: number): string {
  const years = months >= 12 ? `${Math.floor(months / 12)}Y` : "";
  return months % 12 === 0 ? years : `${years}${months % 12}M`;
}

/** A tenor and nothing else, fit to follow the name of a market. */
export const PLAIN_SPELLINGS: readonly TenorSpelling[] = [
  spelling("#M", "#Y"),
  spelling("#m", "#y"),
  spelling("# Mo", "# Yr"),
  spelling("# month(s)", "# year(s)"),
  spelling("#-Month", "#-Year"),
  { write: compound },
];

export const SPELLINGS: readonly TenorSpelling[] = [
  ...PLAIN_SPELLINGS,
  ...PLAIN_SPELLINGS,
  spelling("##M", "##Y"),
  spelling("M#", "Y#"),
  spelling("P#M", "P#Y"),
  spelling("# Monate", "# Jahre"),
  spelling("# mois", "# an(s)"),
  spelling("#ヶ月", "#年"),
  spelling("X#M", "X#Y"),
  spelling("X#.Mo", "X#.Yr"),
  spelling("yield_#m", "yield_#y"),
  spelling("('Close', '#M')", "('Close', '#Y')"),
  spelling("BC_#MONTH", "BC_#YEAR"),
  spelling("DGS#MO", "DGS#"),
  spelling("USGG#M Index", "USGG#YR Index"),
  spelling("DE#MT=RR", "DE#YT=RR"),
  spelling("YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_#M", "YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_#Y"),
  spelling("Government bond yield, # month(s)", "Government bond yield, # year(s)"),
  { write: (months) => `${months}M` },
  { write: (months) => String(months), unit: "months" },
  { write: (months) => String(Number((months / 12).toFixed(6))), unit: "years" },
];
