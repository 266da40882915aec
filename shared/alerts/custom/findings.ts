// What a user's rule has to say of a day.
import type { DatedRates } from "../../rates/curves/curve.ts";
import type { Spread } from "../../rates/curves/spread.ts";
import { tenorLabel } from "../../rates/curves/tenor.ts";
import { sourcesOf } from "../../rates/reading/spread-reading.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { type Finding, rounded } from "../finding.ts";
import type { Step } from "./series.ts";
import type { CustomRule } from "./settings.ts";

interface Breach {
  /** Completes a sentence that begins with the rate. */
  readonly words: string;
  readonly value: number;
}

/** To a hundredth of a basis point. */
function levelText(level: number, { unit }: Spread): string {
  return unit === "bp" ? `${Number(level.toFixed(2))} bp` : `${Number(level.toFixed(4))}%`;
}

function crossing({ spread, condition, limit }: CustomRule, { from, to }: Step): Breach | undefined {
  const isBeyond = (level: number) => (condition === "above" ? level > limit : level < limit);
  if (isBeyond(from.level) || !isBeyond(to.level)) return undefined;
  const verb = condition === "above" ? "rose above" : "fell below";
  return { words: `${verb} ${levelText(limit, spread)}`, value: to.level };
}

const moveText = (change: number) => `${change > 0 ? "rose" : "fell"} by ${rounded(Math.abs(change))} bp`;

function moveInBasisPoints({ limit }: CustomRule, { change }: Step): Breach | undefined {
  if (change === null || Math.abs(change) < limit) return undefined;
  return { words: `${moveText(change)} (the limit is ${limit})`, value: rounded(change) };
}

function moveInDeviations({ limit }: CustomRule, { change, deviation }: Step): Breach | undefined {
  if (change === null || deviation === null) return undefined;
  const multiple = Math.abs(change) / deviation;
  if (multiple < limit) return undefined;
  return {
    words: `${moveText(change)}, or ${multiple.toFixed(1)} standard deviations (the limit is ${limit})`,
    value: rounded(change / deviation),
  };
}

const BREACHES = { above: crossing, below: crossing, moveBp: moveInBasisPoints, moveSd: moveInDeviations };

export function breachOf(rule: CustomRule, step: Step): Finding | undefined {
  const { spread, condition, limit, subject, severity, prefix } = rule;
  const breach = BREACHES[condition](rule, step);
  if (!breach) return undefined;

  const { from, to } = step;
  const levels = `It is ${levelText(to.level, spread)}, from ${levelText(from.level, spread)} on ${from.date}.`;
  return {
    date: to.date,
    subject,
    severity,
    lasting: false,
    text: `${prefix}${spread.label} ${breach.words}. ${levels}`,
    details: { value: breach.value, limit },
  };
}

export function beyondQuotes({ spread, subject }: CustomRule, { date, tenors }: DatedRates): Finding {
  const beyond = spread.legs.filter(({ tenor }) => sourcesOf(tenor, tenors).length === 0);
  const legs = beyond.map(({ tenor }) => tenorLabel(tenor)).join(" or ");
  const range = `${tenorLabel(firstOf(tenors))} to ${tenorLabel(lastOf(tenors))}`;
  return {
    date,
    subject: `${subject} (cannot be evaluated)`,
    severity: "warning",
    lasting: false,
    text:
      `The rule "${subject}" cannot be evaluated: the quotes run from ${range}, and do not reach ${legs}. ` +
      "Choose tenors in that range, or remove the rule.",
    details: {},
  };
}
