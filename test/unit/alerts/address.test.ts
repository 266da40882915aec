import { expect, test } from "vitest";
import { alertAddress, alertLink } from "../../../shared/alerts/address.ts";
import { beyondQuotes } from "../../../shared/alerts/custom/findings.ts";
import { parseCustomRule } from "../../../shared/alerts/custom/settings.ts";
import { parseSpread } from "../../../shared/rates/curves/spread.ts";

const SHOCK = { id: "ID", curve: "usd", rule: "shock", date: "2020-03-09", subject: "", details: {} } as const;
const queryOf = (address: string) => new URLSearchParams(address.slice(address.indexOf("?")));

test.each([
  ["shock", {}, "#/curve?curve=usd&date=2020-03-09&alert=ID"],
  ["long-end", {}, "#/curve?curve=usd&date=2020-03-09&alert=ID"],
  ["bad-quote", {}, "#/curve?curve=usd&date=2020-03-09&alert=ID"],
  ["volatility", {}, "#/history?curve=usd&alert=ID"],
  ["hedge", { book: "fund" }, "#/book?curve=usd&book=fund&date=2020-03-09&alert=ID"],
  ["risk", { book: "fund" }, "#/book?curve=usd&book=fund&date=2020-03-09&alert=ID"],
  ["refit", { model: "ekf-ns" }, "#/models?curve=usd&model=ekf-ns&alert=ID"],
  ["stale-feed", {}, "#/operations?curve=usd&alert=ID"],
  ["health", { book: "fund" }, "#/operations?curve=usd&alert=ID"],
  ["test", {}, "#/operations?curve=usd&alert=ID"],
] as const)("the address of a %s alert", (rule, details, address) => {
  expect(alertAddress({ ...SHOCK, rule, details })).toBe(address);
});

test("a problem of the whole deployment names no curve", () => {
  expect(alertAddress({ ...SHOCK, rule: "health", curve: "*" })).toBe("#/operations?alert=ID");
});

test.each([
  { rate: "10y", above: 5 },
  { rate: "2Y/10Y", below: -1e-7, name: "30Y above 5: mind" },
  { rate: "3m10y", moveBp: 10 },
  { rate: "2s5s10s", moveSd: 3 },
  { rate: "6W", moveBp: 1 },
  { rate: "2Y6M", moveBp: 1 },
])("a user's rule leads to its rate: %j", (settings) => {
  const rule = parseCustomRule(settings);
  const unreadable = beyondQuotes(rule, { date: SHOCK.date, tenors: [50, 60], rates: [1, 1] });
  for (const { subject } of [rule, unreadable]) {
    const address = alertAddress({ ...SHOCK, rule: "custom", subject });
    expect(address).toMatch(/^#\/history\?curve=usd&rate=[^&]+&alert=ID$/);
    expect(parseSpread(queryOf(address).get("rate")!)).toEqual(rule.spread);
  }
});

test("any name comes back from the address as it was", () => {
  const name = "a&b=c #1 + 5% <é|€>?";
  const query = queryOf(alertAddress({ ...SHOCK, rule: "risk", curve: name, details: { book: name } }));
  expect(Object.fromEntries(query)).toEqual({ curve: name, book: name, date: SHOCK.date, alert: "ID" });
});

test("a link keeps a proxy's path, and needs a base", () => {
  const address = alertAddress(SHOCK);
  expect(alertLink("http://localhost:8080", SHOCK)).toBe(`http://localhost:8080/${address}`);
  expect(alertLink("https://example.com/rates", SHOCK)).toBe(`https://example.com/rates/${address}`);
  expect(alertLink("https://example.com/rates/", SHOCK)).toBe(`https://example.com/rates/${address}`);
  expect(alertLink(undefined, SHOCK)).toBeUndefined();
});
