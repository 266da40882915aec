import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import {
  type CurveHead,
  type CurveHistory,
  type CurveInput,
  type CurveLoads,
  type CurveSetup,
  type ModelProgress,
  progressOf,
} from "../../shared/pipeline/store/curve-head.ts";
import { curvePhase, earliestChange, loadEnd } from "../../shared/pipeline/store/curve-phase.ts";
import type { Change } from "../../shared/pipeline/store/outbox-writer.ts";
import { type StoredCurveHead, toStoredHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { earlierOf, type IsoDate } from "../../shared/rates/dates/dates.ts";

/** Days screened, and stepped per model, in one commit. */
export const DAYS_AT_ONCE = 250;

export interface FilterCommit extends Change<StoredCurveHead> {
  /** Whether another pass has work to do at once. */
  readonly more: boolean;
}

/** One commit of the filter while it is being made: the curve's next head, and the rows and messages that go with it. */
export class FilterTransaction extends Transaction {
  readonly context: ServiceContext;
  readonly curve: string;
  /** In milliseconds since 1970. */
  readonly now: number;
  /** The head as it was when the transaction began. */
  readonly initialHead: CurveHead;
  readonly #isNewCurve: boolean;
  #head: CurveHead;
  #hasNewInput = false;

  constructor(context: ServiceContext, curve: string, head: CurveHead, { isNewCurve }: { isNewCurve: boolean }) {
    super(context.store, curve);
    this.context = context;
    this.curve = curve;
    this.now = context.clock.now().getTime();
    this.initialHead = head;
    this.#head = head;
    this.#isNewCurve = isNewCurve;
  }

  /** Each update replaces it, so a head that was read earlier stays as it was. */
  get head(): CurveHead {
    return this.#head;
  }

  /** Whether this transaction has changed the curve's input or settings. A repeated message does not. */
  get hasNewInput(): boolean {
    return this.#hasNewInput;
  }

  updateHead(parts: Partial<CurveHead>): void {
    this.#head = { ...this.#head, ...parts };
  }

  updateSetup(fields: Partial<CurveSetup>): void {
    this.updateHead({ setup: { ...this.#head.setup, ...fields } });
  }

  updateInput(fields: Partial<CurveInput>): void {
    this.updateHead({ input: { ...this.#head.input, ...fields } });
  }

  updateLoads(fields: Partial<CurveLoads>): void {
    this.updateHead({ loads: { ...this.#head.loads, ...fields } });
  }

  updateHistory(fields: Partial<CurveHistory>): void {
    this.updateHead({ history: { ...this.#head.history, ...fields } });
  }

  /** Leaves the head alone if the fields have these values already, so that a pass with no news commits nothing. */
  updateProgress(model: string, fields: Partial<ModelProgress>): void {
    const progress = progressOf(this.#head, model);
    const isSame = Object.entries(fields).every(([key, value]) => progress[key as keyof ModelProgress] === value);
    if (isSame) return;
    this.updateHead({ models: { ...this.#head.models, [model]: { ...progress, ...fields } } });
  }

  /** Notes that a load is arriving which ends on this day. Null notes that it is over. */
  setLoadEnd(through: IsoDate | null): void {
    const { phase } = this.#head;
    if (through === loadEnd(phase)) return;
    this.updateHead({ phase: curvePhase(through, earliestChange(phase)) });
  }

  noteNewInput(): void {
    this.#hasNewInput = true;
    this.updateInput({ updatedAt: this.now });
  }

  /** Notes that what is known of a day has changed. If the day has been screened, a rewind to it falls due. */
  noteChangedDay(date: IsoDate): void {
    this.noteNewInput();
    const { phase, screening } = this.#head;
    if (!screening || date > screening.date) return;
    const changedFrom = earlierOf(date, earliestChange(phase));
    this.updateHead({ phase: curvePhase(loadEnd(phase), changedFrom) });
  }

  /** What there is to commit, if anything. A message that was refused must not create a curve. */
  toCommit({ more }: { more: boolean }): FilterCommit | undefined {
    const hasNewHead = this.#isNewCurve ? this.#hasNewInput : this.#head !== this.initialHead;
    if (this.isEmpty && !hasNewHead) return undefined;
    return { ...this.toChange(toStoredHead(this.#head)), more };
  }
}
