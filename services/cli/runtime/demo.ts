// The demo: what its first screen needs is loaded first, then the rest, and then its last days arrive one by one.

import { type CurveSettings, DEFAULT_MODELS } from "../../../shared/messages/settings.ts";
import { deleteCurve } from "../../../shared/pipeline/commands/delete.ts";
import { type LoadContext, publishLoad } from "../../../shared/pipeline/commands/publish-load.ts";
import type { Config } from "../../../shared/pipeline/config/config.ts";
import type { Timer } from "../../../shared/pipeline/ports/service.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import type { QuotedCurve } from "../../../shared/rates/curves/curve.ts";
import { simulateEuros, simulateTreasuries } from "../../../shared/rates/curves/demo-markets/markets.ts";
import { dateOf, type IsoDate } from "../../../shared/rates/dates/dates.ts";
import { BUSINESS_DAYS_PER_YEAR } from "../../../shared/rates/dates/year-lengths.ts";
import { DEFAULT_REFIT, type RefitSettings } from "../../../shared/rates/estimation/settings.ts";
import { GAS_CURVE_ID } from "../../../shared/rates/models/families/gas-curve/id.ts";
import { byDate, firstOf, lastOf } from "../../../shared/util/collections.ts";
import type { Pipeline } from "./connect.ts";
import { demoBook } from "./demo-book.ts";
import { untilSettled } from "./settling.ts";

const TREASURY_CURVE = "demo";
const EURO_CURVE = "demo-eur";
const LIVE_DAYS = 5;
const TICK_MS = 4000;
/** Four or five refits a model. Weekly ones of the whole history would hold up the first screen. */
const REFIT: RefitSettings = { ...DEFAULT_REFIT, every: "quarter", minimum: 375, searchEvery: "never" };

export const NEXT_STEP = "Next, your own curve:  npx tenorline run FILE.csv   (or: --feed us-treasury)";

/** Removes what an earlier demo left. A real curve of the same id stays. */
export async function clearDemo(pipeline: Pipeline): Promise<void> {
  for (const curve of [TREASURY_CURVE, EURO_CURVE]) {
    const head = await curveHead(pipeline.store, curve);
    if (head?.settings.simulated) await deleteCurve(pipeline, curve);
  }
}

interface LiveDay {
  readonly curve: string;
  readonly day: QuotedCurve;
}

export class Demo {
  readonly #context: LoadContext;
  readonly #today: IsoDate;
  readonly #treasuries: readonly QuotedCurve[];
  /** The days from this one on are held back from the history. */
  readonly #liveFrom: IsoDate;
  #unsent: readonly LiveDay[] = [];

  /** With `once` no day is held back, since the process will not be there to send it. */
  constructor(context: LoadContext, { once }: { readonly once: boolean }) {
    this.#context = context;
    this.#today = dateOf(context.clock.now());
    this.#treasuries = simulateTreasuries(this.#today);
    this.#liveFrom = once ? this.#today : firstOf(this.#treasuries.slice(-LIVE_DAYS)).date;
  }

  /** Adds a pension fund that has been hedged for a year. */
  withBook(config: Config): Config {
    const lastYear = this.#treasuries.slice(-BUSINESS_DAYS_PER_YEAR);
    const book = demoBook(TREASURY_CURVE, { goLive: firstOf(lastYear).date, lastDay: lastOf(lastYear).date });
    return { ...config, books: [...config.books, book] };
  }

  /** The Treasuries, with the one model that the curve and the book need. */
  sendHistory(): Promise<void> {
    return this.#sendHistoryOf(TREASURY_CURVE, this.#treasuries);
  }

  async untilFiltered(signal: AbortSignal): Promise<void> {
    await untilSettled(this.#context, { curve: TREASURY_CURVE, groups: ["filter"], services: [], signal });
  }

  /** The euro curve and the papers' models, whose first fits would take both cores from the first screen. */
  async sendExtras(): Promise<void> {
    await this.#send(TREASURY_CURVE, [], { models: DEFAULT_MODELS });
    await this.#sendHistoryOf(EURO_CURVE, simulateEuros(this.#today));
  }

  startTicking(): Timer {
    return this.#context.clock.every(TICK_MS, () => this.#sendNextDate());
  }

  async #sendHistoryOf(curve: string, days: readonly QuotedCurve[]): Promise<void> {
    const history = days.filter(({ date }) => date < this.#liveFrom);
    const live = days.slice(history.length).map((day) => ({ curve, day }));
    this.#unsent = byDate([...this.#unsent, ...live], ({ day }) => day.date);
    await this.#send(curve, history, { models: [GAS_CURVE_ID], refit: REFIT });
  }

  async #sendNextDate(): Promise<void> {
    const date = this.#unsent[0]?.day.date;
    const due = this.#unsent.filter(({ day }) => day.date === date);
    for (const { curve, day } of due) await this.#send(curve, [day]);
    this.#unsent = this.#unsent.slice(due.length);
  }

  async #send(curve: string, curves: readonly QuotedCurve[], own: Partial<CurveSettings> = {}): Promise<void> {
    const settings = { ...own, simulated: true };
    await publishLoad(this.#context, { curve, source: "simulated market", curves, settings });
  }
}
