// Runs the routines of likelihood-program.ts over a series of days.

import { likelihoodProgram } from "./likelihood-program.ts";
import type { Measurement, Trace } from "./recursion.ts";

/** Consecutive days on which the same values were seen. `to` is exclusive. */
interface Segment {
  readonly from: number;
  to: number;
  readonly seen: readonly number[];
}

/** One or more days, packed. A row holds the day's values, then its extras. */
export interface Series {
  readonly days: number;
  readonly width: number;
  readonly rows: Float64Array;
  readonly segments: readonly Segment[];
}

export function seriesOf(measurements: readonly Measurement[]): Series {
  const first = measurements[0]!;
  const width = first.values.length + first.extra.length;
  const rows = new Float64Array(width * measurements.length);
  const segments: Segment[] = [];
  let at = 0;
  for (const [day, { values, seen, extra }] of measurements.entries()) {
    for (const value of values) rows[at++] = value;
    for (const value of extra) rows[at++] = value;

    const last = segments.at(-1);
    if (last?.seen.every((isSeen, i) => isSeen === seen[i])) last.to++;
    else segments.push({ from: day, to: day + 1, seen });
  }
  return { days: measurements.length, width, rows, segments };
}

/** Asks for the gradient so far after each block of at most `days` days of the backward pass. */
interface Blocks {
  readonly days: number;
  onBlock(soFar: Float64Array): void;
}

/** The relative change to the first state with which `errorGrowth` probes. */
const DISTURBANCE = 1e-8;

/** The log-likelihood of a series and its gradient. `evaluate` comes first; the other methods refer to its point. */
export class LikelihoodKernel {
  readonly #program: ReturnType<typeof likelihoodProgram>;
  #series: Series = { days: 0, width: 0, rows: new Float64Array(), segments: [] };
  #memory: Float64Array = new Float64Array();
  /** The segment whose invariants are in memory. */
  #prepared: Segment | null = null;

  constructor(traced: Trace) {
    this.#program = likelihoodProgram(traced);
  }

  evaluate(series: Series, parameters: ArrayLike<number>): number {
    if (series !== this.#series) this.#load(series);
    const memory = this.#memory;
    const { run, parametersAt, tapeAt, record } = this.#program;
    memory.set(parameters, parametersAt);
    this.#prepared = null;

    this.#prepare(series.segments[0]!);
    run.start(tapeAt);
    this.#forward();

    let total = 0;
    const end = this.#recordAt(series.days);
    for (let at = tapeAt + record.termAt; at < end; at += record.size) total += memory[at]!;
    return total;
  }

  /** Each day's log-likelihood. */
  terms(): Float64Array {
    const terms = new Float64Array(this.#series.days);
    for (let day = 0; day < terms.length; day++) {
      terms[day] = this.#memory[this.#recordAt(day) + this.#program.record.termAt]!;
    }
    return terms;
  }

  gradient(blocks?: Blocks): Float64Array {
    const { run, adjointsAt, gradientAt, adjointsEnd, tapeAt } = this.#program;
    const gradient = this.#memory.subarray(gradientAt, adjointsEnd);
    const blockDays = blocks?.days ?? this.#series.days;
    this.#memory.fill(0, adjointsAt, adjointsEnd);

    for (const segment of this.#series.segments.toReversed()) {
      this.#prepare(segment);
      let end = segment.to;
      while (end > segment.from) {
        const days = Math.min(end - segment.from, blockDays);
        run.backward(this.#recordAt(end - 1), days);
        run.flush();
        end -= days;
        if (end === 0) run.startBackward(tapeAt);
        blocks?.onBlock(gradient);
      }
    }
    return gradient.slice();
  }

  /**
   * What is left after the last day of a slight change to the first state, as a multiple of that change.
   * It overwrites the tape, so `evaluate` must come before the next gradient.
   */
  errorGrowth(): number {
    const first = this.#stateOn(0);
    const last = this.#stateOn(this.#series.days);
    const undisturbed = last.slice();

    // Signs alternate, and an entry of 0 is moved as if it were 0.1.
    first.set(first.map((x, i) => x + (x || 0.1) * (i % 2 ? DISTURBANCE : -DISTURBANCE)));
    this.#forward();

    const changes = undisturbed.map((x, i) => Math.abs(last[i]! - x) / (1 + Math.abs(x)));
    return Math.max(0, ...changes) / DISTURBANCE;
  }

  #recordAt(day: number): number {
    return this.#program.tapeAt + day * this.#program.record.size;
  }

  /** A view of the state before that day. */
  #stateOn(day: number): Float64Array {
    const { stateAt, stateSize } = this.#program.record;
    const from = this.#recordAt(day) + stateAt;
    return this.#memory.subarray(from, from + stateSize);
  }

  #load(series: Series): void {
    const { days, width, rows } = series;
    // One more record holds the state after the last day.
    const memory = this.#program.memory(this.#recordAt(days + 1));
    for (let day = 0; day < days; day++) {
      const record = this.#recordAt(day);
      for (let i = 0; i < width; i++) memory[record + i] = rows[day * width + i]!;
    }
    this.#series = series;
    this.#memory = memory;
  }

  #prepare(segment: Segment): void {
    if (segment === this.#prepared) return;
    this.#memory.set(segment.seen, this.#program.seenAt);
    this.#program.run.prepare();
    this.#prepared = segment;
  }

  #forward(): void {
    for (const segment of this.#series.segments) {
      this.#prepare(segment);
      this.#program.run.forward(this.#recordAt(segment.from), segment.to - segment.from);
    }
  }
}
