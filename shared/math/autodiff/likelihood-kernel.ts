// Runs the routines of likelihood-program.ts over a series of days.

import type { Pair, Point } from "../paired-search.ts";
import { likelihoodProgram } from "./likelihood-program.ts";
import type { Trace } from "./recursion.ts";
import type { Segment, Series } from "./series.ts";
import { type Memory, newMemory } from "./wasm.ts";

const LANES = [0, 1] as const;
type Lane = (typeof LANES)[number];

const byLane = <Item>(make: (lane: Lane) => Item): Pair<Item> => [make(0), make(1)];

function writeToBothLanes(memory: Float64Array, from: number, values: readonly number[]): void {
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    memory[2 * (from + i)] = value;
    memory[2 * (from + i) + 1] = value;
  }
}

/** What a forward pass found at one point. */
export interface Pass {
  readonly value: number;
  /** After the last day. */
  readonly lastState: Float64Array;
}

export interface Scores {
  readonly gradient: Float64Array;
  /** Σ g·g′ over the gradients g of blocks of days: its lower triangle, row by row. */
  readonly outerProduct: Float64Array;
  readonly blocks: number;
}

/** A tape takes megabytes, so the kernels of a thread take turns in one memory. */
let workspace: { readonly memory: Memory; user?: LikelihoodKernel } | undefined;

/**
 * The log-likelihood of a series and its gradient, at two points in the time of one. Neither lane affects the other, so
 * a point's results do not depend on what it is paired with.
 */
export class LikelihoodKernel {
  readonly #workspace: NonNullable<typeof workspace>;
  readonly #program: ReturnType<typeof likelihoodProgram>;
  #series: Series = { measurements: [], segments: [] };
  #memory: Float64Array = new Float64Array();
  /** The segment whose invariants are in memory. */
  #prepared: Segment | null = null;
  /** The points of the forward pass that is on the tape. They are recognised by identity. */
  #taped: { readonly points: Pair<Point>; readonly passes: Pair<Pass> } | null = null;

  constructor(traced: Trace) {
    workspace ??= { memory: newMemory() };
    this.#workspace = workspace;
    this.#program = likelihoodProgram(traced, workspace.memory);
  }

  evaluate(series: Series, points: Pair<Point>): Pair<Pass> {
    const taped = this.#isLoaded(series) ? this.#taped : null;
    if (taped?.points[0] === points[0] && taped.points[1] === points[1]) return taped.passes;

    this.#start(series, points);
    const passes = this.#forward();
    this.#taped = { points, passes };
    return passes;
  }

  /** The same, with a change to the first state of the first lane. */
  evaluateDisturbed(series: Series, points: Pair<Point>, disturb: (entry: number, i: number) => number): Pair<Pass> {
    this.#start(series, points);
    const { tapeAt, record } = this.#program;
    const first = this.#read(tapeAt + record.stateAt, record.stateSize, 0);
    this.#write(tapeAt + record.stateAt, first.map(disturb), 0);
    return this.#forward();
  }

  /** The pass at this point, if it is the one on the tape. */
  tapedPass(series: Series, point: Point): Pass | undefined {
    if (!this.#isLoaded(series)) return undefined;
    return this.#taped?.passes[this.#taped.points.indexOf(point)];
  }

  /** Each day's log-likelihood. */
  terms(series: Series, points: Pair<Point>): Pair<Float64Array> {
    this.evaluate(series, points);
    const { tapeAt, record } = this.#program;
    return byLane((lane) => this.#read(tapeAt + record.termAt, series.measurements.length, lane, record.size));
  }

  gradients(series: Series, points: Pair<Point>): Pair<Float64Array> {
    this.evaluate(series, points);
    this.#backward(series.measurements.length, () => {});
    return byLane((lane) => this.#gradient(lane));
  }

  /** From one backward pass, in blocks of at most so many days. */
  scores(series: Series, points: Pair<Point>, blockDays: number): Pair<Scores> {
    this.evaluate(series, points);
    const { run, outerProductAt, totalsEnd } = this.#program;
    let blocks = 0;
    this.#backward(blockDays, () => {
      run.endBlock();
      blocks++;
    });
    return byLane((lane) => {
      const outerProduct = this.#read(outerProductAt, totalsEnd - outerProductAt, lane);
      return { gradient: this.#gradient(lane), outerProduct, blocks };
    });
  }

  #backward(blockDays: number, onBlock: () => void): void {
    const { run, totalsAt, totalsEnd, tapeAt } = this.#program;
    this.#memory.fill(0, 2 * totalsAt, 2 * totalsEnd);
    for (const segment of this.#series.segments.toReversed()) {
      this.#prepare(segment);
      let end = segment.to;
      while (end > segment.from) {
        const days = Math.min(end - segment.from, blockDays);
        run.backward(this.#recordAt(end - 1), days);
        run.flush();
        end -= days;
        if (end === 0) run.startBackward(tapeAt);
        onBlock();
      }
    }
  }

  #gradient(lane: Lane): Float64Array {
    return this.#read(this.#program.gradientAt, this.#program.parameterCount, lane);
  }

  #isLoaded(series: Series): boolean {
    return this.#workspace.user === this && series === this.#series;
  }

  #recordAt(day: number): number {
    return this.#program.tapeAt + day * this.#program.record.size;
  }

  /** One lane of `count` cells that lie `stride` apart. */
  #read(from: number, count: number, lane: Lane, stride = 1): Float64Array {
    const memory = this.#memory;
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = memory[2 * (from + i * stride) + lane]!;
    return values;
  }

  #write(from: number, values: ArrayLike<number>, lane: Lane): void {
    const memory = this.#memory;
    for (let i = 0; i < values.length; i++) memory[2 * (from + i) + lane] = values[i]!;
  }

  #load(series: Series): void {
    const { measurements } = series;
    // One more record holds the state after the last day.
    const memory = this.#program.prepareMemory(this.#recordAt(measurements.length + 1));
    for (let day = 0; day < measurements.length; day++) {
      const { values, extra } = measurements[day]!;
      const record = this.#recordAt(day);
      writeToBothLanes(memory, record, values);
      writeToBothLanes(memory, record + values.length, extra);
    }
    this.#workspace.user = this;
    this.#series = series;
    this.#memory = memory;
  }

  #prepare(segment: Segment): void {
    if (segment === this.#prepared) return;
    writeToBothLanes(this.#memory, this.#program.seenAt, segment.seen);
    this.#program.run.prepare();
    this.#prepared = segment;
  }

  #start(series: Series, points: Pair<Point>): void {
    if (!this.#isLoaded(series)) this.#load(series);
    const { run, parametersAt, tapeAt } = this.#program;
    for (const lane of LANES) this.#write(parametersAt, points[lane], lane);
    this.#taped = null;
    this.#prepared = null;
    this.#prepare(series.segments[0]!);
    run.start(tapeAt);
  }

  #forward(): Pair<Pass> {
    const { run, record, totalAt } = this.#program;
    this.#memory.fill(0, 2 * totalAt, 2 * (totalAt + 1));
    for (const segment of this.#series.segments) {
      this.#prepare(segment);
      run.forward(this.#recordAt(segment.from), segment.to - segment.from);
    }
    const lastStateAt = this.#recordAt(this.#series.measurements.length) + record.stateAt;
    return byLane((lane) => ({
      value: this.#memory[2 * totalAt + lane]!,
      lastState: this.#read(lastStateAt, record.stateSize, lane),
    }));
  }
}
