// The seeded stream of quotes that both the troubled and the calm run are fed.

import type { Random } from "../../shared/math/random.ts";
import type { Envelope } from "../../shared/messages/topics.ts";
import type { DatedRates } from "../../shared/rates/curves/curve.ts";
import { quotes } from "../support/curves.ts";
import { mapRates } from "../support/days.ts";

/** `steady` only has repeats and garbage. The others also have late days and corrections; `fixed` is never refitted. */
export const CURVES = ["steady", "corrected", "fixed"];
/** The first days arrive in order, and before any fault. */
export const HISTORY_DAYS = 70;

/** A day's draw is compared with these in turn: 5% are repeated, 3% followed by garbage, 5% late and 5% corrected. */
const CHANCE_BELOW = { repeated: 0.05, garbage: 0.08, late: 0.13, corrected: 0.18 };
const LONGEST_DELAY_DAYS = 10;

/** A message, and the day of the stream on which it is sent. */
interface Scheduled {
  readonly sentOn: number;
  readonly message: Envelope;
}

/** A jump for five days in forty makes sure of alerts. */
function withJumps(day: DatedRates, t: number): DatedRates {
  const jump = t > HISTORY_DAYS && t % 40 >= 35 ? 0.4 : 0;
  return mapRates(day, (rate) => rate + jump);
}

/** The messages that bring day `t` of a curve. */
function messagesOf(curve: string, day: DatedRates, t: number, random: Random): Scheduled[] {
  function send(sentOn: number, id: string, rates = day.rates): Scheduled {
    const value = JSON.stringify({ format: 1, type: "quotes", curve, ...day, rates, id });
    return { sentOn, message: { topic: "curves", key: curve, value } };
  }
  const chance = t <= HISTORY_DAYS ? 1 : random.uniform();
  const later = t + 1 + Math.floor(LONGEST_DELAY_DAYS * random.uniform());

  if (chance < CHANCE_BELOW.repeated) return [send(t, "a"), send(later, "a")];
  if (chance < CHANCE_BELOW.garbage) {
    const absurd = day.rates.map(() => 1e6);
    return [send(t, "a"), send(t, "garbage", absurd)];
  }
  if (curve === "steady") return [send(t, "a")];
  if (chance < CHANCE_BELOW.late) return [send(later, "a")];
  if (chance < CHANCE_BELOW.corrected) {
    const wrong = day.rates.with(2, day.rates[2] + 0.07);
    return [send(t, "a", wrong), send(later, "b")];
  }
  return [send(t, "a")];
}

export function quoteStream(days: number, random: Random): Envelope[] {
  const scheduled = CURVES.flatMap((curve, k) => {
    const market = quotes(days, 11 + k).map(withJumps);
    return market.flatMap((day, t) => messagesOf(curve, day, t, random));
  });
  scheduled.sort((a, b) => a.sentOn - b.sentOn);
  return scheduled.map(({ message }) => message);
}
