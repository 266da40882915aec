import { likelihoodProgram } from "./likelihood-program.ts";
import type { Trace } from "./recursion.ts";

/** Consecutive days on which the same values were seen. `to` is exclusive. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly seen: readonly number[];
}

/** One or more days. A row holds the day's values, then its extras. */
export interface Series {
  readonly days: number;
  readonly width: number;
  readonly rows: Float64Array;
  readonly stretches: readonly Stretch[];
}

const NUDGE = 1e-8;

/** The log-likelihood of a series and its gradient. `evaluate` comes first; the other methods refer to its point. */
export class LikelihoodKernel {
  private readonly program: ReturnType<typeof likelihoodProgram>;
  private series!: Series;
  private memory!: Float64Array;
  private prepared: Stretch | null = null;

  constructor(traced: Trace) {
    this.program = likelihoodProgram(traced);
  }

  evaluate(series: Series, parameters: ArrayLike<number>): number {
    if (series !== this.series) this.load(series);
    const { memory, program } = this;
    memory.set(parameters, program.parametersAt);
    this.prepared = null;
    this.prepare(series.stretches[0]!);
    program.run.start(program.tapeAt);
    this.forward();
    let total = 0;
    const end = this.recordOf(series.days);
    for (let at = program.tapeAt + program.record.termAt; at < end; at += program.record.size) total += memory[at]!;
    return total;
  }

  /** Each day's log-likelihood. */
  terms(): Float64Array {
    const terms = new Float64Array(this.series.days);
    for (let day = 0; day < terms.length; day++) {
      terms[day] = this.memory[this.recordOf(day) + this.program.record.termAt]!;
    }
    return terms;
  }

  /** With `each`, the gradient so far is also shown after every `days` days of the backward pass. */
  gradient(each?: { readonly days: number; show(soFar: Float64Array): void }): Float64Array {
    const { run, adjointsAt, gradientAt, adjointsEnd, tapeAt } = this.program;
    const gradient = this.memory.subarray(gradientAt, adjointsEnd);
    this.memory.fill(0, adjointsAt, adjointsEnd);
    for (const stretch of this.series.stretches.toReversed()) {
      this.prepare(stretch);
      for (let to = stretch.to; to > stretch.from; ) {
        const days = Math.min(to - stretch.from, each?.days ?? to);
        run.backward(this.recordOf(to - 1), days);
        run.settle();
        to -= days;
        if (to === 0) run.startBack(tapeAt);
        each?.show(gradient);
      }
    }
    return gradient.slice();
  }

  /** What is left after the last day of a slight change to the first state, as a multiple of it. Spoils the tape. */
  errorGrowth(): number {
    const { stateAt, stateSize } = this.program.record;
    const stateOn = (day: number) =>
      this.memory.subarray(this.recordOf(day) + stateAt, this.recordOf(day) + stateAt + stateSize);
    const first = stateOn(0);
    const last = stateOn(this.series.days);
    const undisturbed = last.slice();
    first.set(first.map((x, i) => x + (x || 0.1) * (i % 2 ? NUDGE : -NUDGE)));
    this.forward();
    return undisturbed.reduce((most, x, i) => Math.max(most, Math.abs(last[i]! - x) / (1 + Math.abs(x))), 0) / NUDGE;
  }

  private recordOf(day: number): number {
    return this.program.tapeAt + day * this.program.record.size;
  }

  private load(series: Series): void {
    const { days, width, rows } = series;
    const memory = this.program.memory(this.recordOf(days + 1));
    for (let day = 0; day < days; day++) {
      const record = this.recordOf(day);
      for (let i = 0; i < width; i++) memory[record + i] = rows[day * width + i]!;
    }
    this.series = series;
    this.memory = memory;
  }

  private prepare(stretch: Stretch): void {
    if (stretch === this.prepared) return;
    this.memory.set(stretch.seen, this.program.seenAt);
    this.program.run.prepare();
    this.prepared = stretch;
  }

  private forward(): void {
    for (const stretch of this.series.stretches) {
      this.prepare(stretch);
      this.program.run.forward(this.recordOf(stretch.from), stretch.to - stretch.from);
    }
  }
}
