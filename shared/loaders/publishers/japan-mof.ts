// Constant-maturity JGB yields. The time of publication is unconfirmed, so the polls span Tokyo's working day.
import { isEarlyInMonth, type Publisher, startsBeforeThisMonth } from "./publisher.ts";

const FOLDER = "/english/policy/jgbs/reference/interest_rate";

export const japanMof: Publisher = {
  baseUrl: "https://www.mof.go.jp",
  firstDate: "1974-09-24",
  poll: "40 8-19 * * 1-5",
  schedule: { calendar: "japan", lagDays: 1, deadline: "20:00" },
  read: { quote: "par", frequency: 2, unit: "percent" },
  downloads(span) {
    const archive = { path: `${FOLDER}/historical/jgbcme_all.csv` };
    const thisMonth = { path: `${FOLDER}/jgbcme.csv`, mayBeEmpty: isEarlyInMonth(span.to) };
    return startsBeforeThisMonth(span) ? [archive, thisMonth] : [thisMonth];
  },
};
