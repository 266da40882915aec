// The live filter: one day at a time, with everything that a day reports.

import { floats } from "../floats.ts";
import { Cells, invariantsOf, joined, saving, writing } from "./cells.ts";
import type { Vector } from "./matrix.ts";
import { compile } from "./program.ts";
import type { Measurement, Trace } from "./recursion.ts";
import { isNode, type Scalar } from "./scalar.ts";
import { isSameMask, seriesOf } from "./series.ts";
import { leaves, type Plain, shaper } from "./tree.ts";
import { newMemory } from "./wasm.ts";

type Numbers = ArrayLike<number>;

/** So many days are stepped in one call. */
const TAPE_DAYS = 64;

/** Adding 0 turns −0 into 0, as JSON would. A state that was saved then equals one that was not. */
function copy(from: Numbers, to: Float64Array, at = 0, count = to.length): void {
  for (let i = 0; i < count; i++) to[at + i] = from[i]! + 0;
}

/** The same within a routine. `add` would fold the 0 away. */
const plusZero = (x: Scalar): Scalar => (isNode(x) ? x.graph.record("add", [x, 0]) : x + 0);

/** Compiles the routines of one day, and gives a view of each input and output in their memory. */
function stepProgram(traced: Trace, reported: Vector, predicted: Vector) {
  const fixed = new Cells("fixed");
  const inputs = {
    parameters: fixed.place(traced.parameters),
    seen: fixed.place(traced.seen),
    state: fixed.place(traced.state),
  };
  const outputs = {
    logLikelihood: fixed.take(1),
    report: fixed.take(reported.length),
    prediction: fixed.take(predicted.length),
  };
  const invariants = fixed.place(invariantsOf([...traced.next, traced.logLikelihood, ...reported]));
  const tape = new Cells("tape");
  const data = tape.place([...traced.values, ...traced.extra]);
  const given = joined(...Object.values(inputs), data);
  const prepared = joined(given, invariants);

  const routines = {
    prepare: { reads: given, writes: saving(invariants) },
    start: { reads: given, writes: writing(inputs.state.values(), traced.start.map(plusZero)) },
    step: {
      reads: prepared,
      writes: writing(outputs.logLikelihood, [traced.logLikelihood]),
      overwrites: writing(inputs.state.values(), traced.next.map(plusZero)),
      stride: tape.size,
    },
    report: { reads: prepared, writes: writing(outputs.report, reported.map(plusZero)) },
    predict: { reads: given, writes: writing(outputs.prediction, predicted) },
  };
  const program = compile(routines, { fixed, lanes: 1, memory: newMemory() });

  const memory = program.prepareMemory(fixed.size + TAPE_DAYS * tape.size);
  const views = {} as Record<keyof typeof inputs | keyof typeof outputs, Float64Array>;
  for (const [name, placed] of Object.entries({ ...inputs, ...outputs })) {
    const cells = [...placed.values()];
    const from = cells[0]?.index ?? 0;
    views[name as keyof typeof views] = memory.subarray(from, from + cells.length);
  }
  return { run: program.run, views, tapeAt: fixed.size, tape: memory.subarray(fixed.size) };
}

type StepProgram = ReturnType<typeof stepProgram>;

/**
 * Holds one state. A day is `use`, `observe`, `start` or `restore`, `report` if it is wanted, and then `step`.
 * Nothing else outlives a call: each routine writes every cell before it reads it.
 */
export class StepKernel<State, Report, Prediction> {
  readonly shapeState: (state: Numbers) => Plain<State>;
  readonly #shapeReport: (values: Numbers) => Plain<Report>;
  readonly #shapePrediction: (values: Numbers) => Plain<Prediction>;
  readonly #run: StepProgram["run"];
  readonly #views: StepProgram["views"];
  /** A record for each day: its values, and then its extra ones. The observed day is the first. */
  readonly #tape: Float64Array;
  readonly #tapeAt: number;
  readonly #valueCount: number;
  readonly #extraCount: number;
  #parameters: Numbers | null = null;
  /** Whether the invariants in memory belong to these parameters and this mask. */
  #isPrepared = false;
  #seen: readonly number[] = [];

  constructor(traced: Trace) {
    const prediction = traced.predict();
    const { run, views, tape, tapeAt } = stepProgram(traced, leaves(traced.report), leaves(prediction));
    this.#run = run;
    this.#views = views;
    this.#tape = tape;
    this.#tapeAt = tapeAt;
    this.#valueCount = traced.values.length;
    this.#extraCount = traced.extra.length;
    this.shapeState = shaper(traced.stateTemplate);
    this.#shapeReport = shaper(traced.report);
    this.#shapePrediction = shaper(prediction);
  }

  /** Filters share a kernel, so each names its parameters before it works. */
  use(parameters: Numbers): void {
    if (parameters === this.#parameters) return;
    copy(parameters, this.#views.parameters);
    this.#parameters = parameters;
    this.#isPrepared = false;
  }

  observe(day: Measurement): void {
    this.#write(day, 0);
    this.#prepare(day.seen);
  }

  /** Takes the first state from the observed day. */
  start(): void {
    this.#run.start(this.#tapeAt);
  }

  restore(state: Numbers): void {
    copy(state, this.#views.state);
  }

  /** A view, which the next step changes. */
  get state(): Float64Array {
    return this.#views.state;
  }

  /** A copy. Spreading a typed array takes several times as long. */
  savedState(): number[] {
    const { state } = this.#views;
    const saved = floats(state.length);
    for (let i = 0; i < state.length; i++) saved[i] = state[i]!;
    return saved;
  }

  /** Of the observed day. Ask before the step. */
  report(): Plain<Report> {
    this.#run.report(this.#tapeAt);
    return this.#shapeReport(this.#views.report);
  }

  /** Moves the state past the observed day, and gives that day's log-likelihood. */
  step(): number {
    this.#run.step(this.#tapeAt);
    return this.#views.logLikelihood[0]! + 0;
  }

  /** Observes each of these days, and moves the state past it. */
  stepOver(days: readonly Measurement[]): void {
    for (const { from, to, seen } of seriesOf(days).segments) {
      this.#prepare(seen);
      for (let first = from; first < to; first += TAPE_DAYS) {
        const count = Math.min(TAPE_DAYS, to - first);
        for (let record = 0; record < count; record++) this.#write(days[first + record]!, record);
        this.#run.step(this.#tapeAt, count);
      }
    }
  }

  predict(): Plain<Prediction> {
    this.#run.predict(this.#tapeAt);
    return this.#shapePrediction(this.#views.prediction);
  }

  #write({ values, extra }: Measurement, record: number): void {
    const at = record * (this.#valueCount + this.#extraCount);
    copy(values, this.#tape, at, this.#valueCount);
    copy(extra, this.#tape, at + this.#valueCount, this.#extraCount);
  }

  #prepare(seen: readonly number[]): void {
    if (!isSameMask(seen, this.#seen)) this.#isPrepared = false;
    this.#seen = seen;
    if (this.#isPrepared) return;

    copy(seen, this.#views.seen);
    this.#run.prepare();
    this.#isPrepared = true;
  }
}
