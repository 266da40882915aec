// Bonds that settle on the same day, valued as one list of payments. A day then costs the same for 10 or 10,000.
import { firstOf, groupBy } from "../../util/collections.ts";
import type { DayNumber } from "../dates/dates.ts";
import { type Bond, bondPayments, PAR, settlementOf } from "../instruments/bond.ts";
import { PaymentPool, type Payments, paidBetween } from "../instruments/payments.ts";
import { type Leg, legOfPayments } from "../pricing/legs.ts";
import { lessSpread } from "../pricing/spread.ts";
import type { HeldBond } from "./securities.ts";
import { spreadStart } from "./security-legs.ts";

export class BondPool {
  readonly #bonds: readonly HeldBond[];
  readonly #terms: Bond;
  readonly #firstDay: DayNumber;
  readonly #holdingsDay: DayNumber;
  /** As they are paid, with no spread. */
  readonly #payments: Payments;
  readonly #hasSpreads: boolean;
  #adjusted: { readonly from: DayNumber; readonly payments: Payments } | undefined;

  /** No day before `firstDay` can be valued. */
  static poolsOf(bonds: readonly HeldBond[], firstDay: DayNumber, holdingsDay: DayNumber): BondPool[] {
    const groups = groupBy(bonds, ({ bond }) => `${bond.calendar} ${bond.settlementDays}`);
    return Array.from(groups.values(), (group) => new BondPool(group, firstDay, holdingsDay));
  }

  private constructor(bonds: readonly HeldBond[], firstDay: DayNumber, holdingsDay: DayNumber) {
    this.#bonds = bonds;
    this.#terms = firstOf(bonds).bond;
    this.#firstDay = firstDay;
    this.#holdingsDay = holdingsDay;
    this.#hasSpreads = bonds.some(({ spread }) => spread !== 0);
    this.#payments = this.#pooled(({ bond }) => bondPayments(bond, firstDay));
  }

  /** With the spreads run down as far as `spreadDay`. */
  legOn(today: DayNumber, spreadDay = today): Leg {
    return legOfPayments(this.#lessSpreads(spreadDay), today, settlementOf(this.#terms, today));
  }

  /** A payment counts as cash from the day on which it leaves the price. */
  paidBetween(from: DayNumber, to: DayNumber): number {
    return paidBetween(this.#payments, settlementOf(this.#terms, from), settlementOf(this.#terms, to));
  }

  #lessSpreads(day: DayNumber): Payments {
    if (!this.#hasSpreads) return this.#payments;
    const from = spreadStart(this.#terms, day, this.#holdingsDay);
    if (this.#adjusted?.from !== from) {
      const payments = this.#pooled(({ bond, spread }) => lessSpread(bondPayments(bond, this.#firstDay), spread, from));
      this.#adjusted = { from, payments };
    }
    return this.#adjusted.payments;
  }

  #pooled(paymentsOf: (held: HeldBond) => Payments): Payments {
    const pool = new PaymentPool();
    for (const held of this.#bonds) {
      const { days, exDays, amounts } = paymentsOf(held);
      for (let i = 0; i < days.length; i++) pool.add(days[i]!, exDays[i]!, (held.face * amounts[i]!) / PAR);
    }
    return pool.toPayments();
  }
}
