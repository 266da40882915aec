// Four days of rates, as each publisher lays them out, with that publisher's traps.
import { zipSync } from "fflate";
import { addDays, dateOf } from "../../shared/rates/dates/dates.ts";
import { toCsv } from "../../shared/util/csv.ts";
import { bytes } from "./curves.ts";
import { workbook } from "./workbook.ts";

const TODAY = dateOf(new Date());
const TENORS = [1, 2, 5, 10];
const LABELS = TENORS.map((tenor) => `${tenor}Y`);

export const PUBLISHED_DATES = [45, 44, 12, 11].map((daysAgo) => addDays(TODAY, -daysAgo));
/** By day and tenor. The last is 3.33. */
export const PUBLISHED_RATES = PUBLISHED_DATES.map((_, t) => TENORS.map((_, i) => (300 + 10 * i + t) / 100));

const DAYS = PUBLISHED_DATES.map((date, t) => ({ date, rates: PUBLISHED_RATES[t] }));
const ROWS = DAYS.map(({ date, rates }) => [date, ...rates]);

export const PLAIN_CSV = toCsv([["date", ...LABELS], ...ROWS]);

/** One file a year, newest day first, with American dates. A year with no days is an empty reply. */
function usTreasury(url: string) {
  const rows = DAYS.flatMap(({ date, rates }) => {
    const [year, month, day] = date.split("-");
    return url.includes(`/${year}/`) ? [[`${month}/${day}/${year}`, ...rates]] : [];
  });
  if (rows.length === 0) return "";
  return toCsv([["Date", ...TENORS.map((tenor) => `${tenor} Yr`)], ...rows.reverse()]);
}

/** One row for each series and day. */
function ecb() {
  const rows = TENORS.flatMap((tenor, i) => {
    const series = [`YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_${tenor}Y`, "B", "U2", `SR_${tenor}Y`];
    return DAYS.map(({ date, rates }) => [...series, date, rates[i], `Spot rate, ${tenor}-year maturity`]);
  });
  return toCsv([["KEY", "FREQ", "REF_AREA", "DATA_TYPE_FM", "TIME_PERIOD", "OBS_VALUE", "TITLE"], ...rows]);
}

/** An archive with notes beside the table, in which a holiday is a row of dots. */
function fred() {
  const heading = ["observation_date", ...TENORS.map((tenor) => `DGS${tenor}`)];
  const holiday = [addDays(TODAY, -10), ".", ".", ".", "."];
  return zipSync({ "README.txt": bytes("notes"), "daily.csv": bytes(toCsv([heading, ...ROWS, holiday])) });
}

/** A title above the table and a Shift JIS footnote below. The historical file stops before this month. */
function japanMof(url: string) {
  const isThisMonth = (date: string) => date.slice(0, 7) === TODAY.slice(0, 7);
  const days = url.includes("historical") ? DAYS.filter(({ date }) => !isThisMonth(date)) : DAYS;
  const rows = days.map(({ date, rates }) => [date.replaceAll("-", "/"), ...rates]);
  const table = toCsv([["Interest Rate", "", "", "", "(Unit : %)"], ["Date", ...LABELS], ...rows]);
  const footnoteMark = Buffer.of(0x81, 0xa6);
  return Buffer.concat([bytes(`${table},,,,\n`), footnoteMark, bytes("If you cannot download, clear the cache,,,,\n")]);
}

/** An archive of workbooks, in which forward and real curves look just like the nominal spot curve. */
function bankOfEngland(url: string) {
  function sheet(shift: number) {
    const rows = DAYS.map(({ date, rates }) => [date, ...rates.map((rate) => rate + shift)]);
    return [[null, "UK nominal spot curve"], [], ["Maturity"], ["years:", ...TENORS], ["Refresh"], ...rows];
  }
  const period = url.includes("latest") ? " current month" : "_2025 to present";
  const nominal = workbook({ info: [["notes"]], "2. fwd curve": sheet(1), "4. spot curve": sheet(0) });
  const real = workbook({ "4. spot curve": sheet(-2) });
  return zipSync({ [`GLC Nominal daily data${period}.xlsx`]: nominal, "GLC Real daily data.xlsx": real });
}

export const FAKE_PUBLISHERS: Record<string, { quote: string; replyTo(url: string): string | Uint8Array }> = {
  "us-treasury": { quote: "par", replyTo: usTreasury },
  ecb: { quote: "zero", replyTo: ecb },
  fred: { quote: "par", replyTo: fred },
  "japan-mof": { quote: "par", replyTo: japanMof },
  "bank-of-england": { quote: "zero", replyTo: bankOfEngland },
};
