// The live filter: one day at a time, with everything that a day reports.
import { Cells, compile, joined, type Program, saving, standingValues, writing } from "./program.ts";
import type { Measurement, Trace } from "./recursion.ts";
import { leaves, type Plain, shaper } from "./tree.ts";

export type Numbers = ArrayLike<number>;

/**
 * Holds one state. Nothing else outlives a call: each routine writes every cell before it reads it.
 * Whatever enters or leaves has −0 turned into 0, as JSON would.
 */
export class StepKernel<State, Report, Outlook> {
  readonly shapeState: (state: Numbers) => Plain<State>;
  private readonly shapeReport: (values: Numbers) => Plain<Report>;
  private readonly shapeOutlook: (values: Numbers) => Plain<Outlook>;
  private readonly run: Program<"prepare" | "start" | "step" | "report" | "predict">["run"];
  private readonly cells: Record<
    "parameters" | "seen" | "values" | "extra" | "state" | "logLikelihood" | "report" | "outlook",
    Float64Array
  >;
  private parameters: Numbers | null = null;
  private prepared = false;

  constructor(traced: Trace) {
    const outlook = traced.outlook();
    const reported = leaves(traced.report);
    const predicted = leaves(outlook);
    const fixed = new Cells("fixed");
    const inputs = {
      parameters: fixed.place(traced.parameters),
      seen: fixed.place(traced.seen),
      values: fixed.place(traced.values),
      extra: fixed.place(traced.extra),
      state: fixed.place(traced.state),
    };
    const outputs = {
      logLikelihood: fixed.take(1),
      report: fixed.take(reported.length),
      outlook: fixed.take(predicted.length),
    };
    const standing = fixed.place(standingValues([...traced.next, traced.logLikelihood, ...reported]));
    const given = joined(...Object.values(inputs));
    const reads = joined(given, standing);
    const program = compile({
      prepare: { reads: given, writes: saving(standing) },
      start: { reads: given, writes: writing(inputs.state.values(), traced.start) },
      step: {
        reads,
        writes: writing(outputs.logLikelihood, [traced.logLikelihood]),
        overwrites: writing(inputs.state.values(), traced.next),
      },
      report: { reads, writes: writing(outputs.report, reported) },
      predict: { reads: given, writes: writing(outputs.outlook, predicted) },
    });
    const memory = program.memory(fixed.size);
    const views = Object.entries({ ...inputs, ...outputs }).map(([name, placed]) => {
      const cells = [...placed.values()];
      const first = cells[0]?.index ?? 0;
      return [name, memory.subarray(first, first + cells.length)];
    });
    this.cells = Object.fromEntries(views);
    this.run = program.run;
    this.shapeState = shaper(traced.first);
    this.shapeReport = shaper(traced.report);
    this.shapeOutlook = shaper(outlook);
  }

  /** Filters share a kernel, so each names its parameters before it works. */
  use(parameters: Numbers): void {
    if (parameters === this.parameters) return;
    copy(parameters, this.cells.parameters);
    this.parameters = parameters;
    this.prepared = false;
  }

  observe({ values, seen, extra }: Measurement<Numbers>): void {
    for (let i = 0; i < seen.length; i++) this.prepared &&= seen[i] === this.cells.seen[i];
    copy(values, this.cells.values);
    copy(extra, this.cells.extra);
    if (this.prepared) return;
    copy(seen, this.cells.seen);
    this.run.prepare();
    this.prepared = true;
  }

  start(): void {
    this.run.start();
    copy(this.cells.state, this.cells.state);
  }

  /** A view, which the next step changes. */
  get state(): Float64Array {
    return this.cells.state;
  }

  restore(state: Numbers): void {
    copy(state, this.cells.state);
  }

  /** Moves the state past the observed day, and gives that day's log-likelihood. */
  step(): number {
    this.run.step();
    copy(this.cells.state, this.cells.state);
    return this.cells.logLikelihood[0]! + 0;
  }

  /** Of the observed day. Ask before the step. */
  report(): Plain<Report> {
    this.run.report();
    copy(this.cells.report, this.cells.report);
    return this.shapeReport(this.cells.report);
  }

  predict(): Plain<Outlook> {
    this.run.predict();
    return this.shapeOutlook(this.cells.outlook);
  }
}

function copy(from: Numbers, to: Float64Array): void {
  for (let i = 0; i < to.length; i++) to[i] = from[i]! + 0;
}
