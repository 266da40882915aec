// One refit of the rolling window, and the gate's verdict on it.

import { lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { type BasisPoints, toBasisPoints } from "../curves/units.ts";
import { dayNumber } from "../dates/dates.ts";
import { finiteLastStep } from "../models/filter.ts";
import { fittedAt } from "../models/filtered-day.ts";
import { passesThroughQuotes } from "../models/quoted-day.ts";
import { parseModelName } from "../models/registry.ts";
import type { FilteredDay, FilterState, ParameterSet } from "../models/types.ts";
import { COLD_SEARCH, PERIODIC_SEARCH, WARM_START_LIMITS } from "./budgets.ts";
import { whyAbsurd } from "./constant-benchmark.ts";
import { Likelihood } from "./likelihood.ts";
import { directOptimum, isAccepted, type LocalOptimum, localSearcher, optimiseFrom } from "./local-search.ts";
import { sampleFor } from "./sample.ts";
import { globalSearch } from "./search.ts";
import { runPlan } from "./search-plan.ts";
import { freshStart } from "./starts.ts";

export interface RefitRequest {
  readonly model: string;
  readonly window: readonly ZeroCurve[];
  /** The last accepted parameters. */
  readonly previous: ParameterSet | null;
  /** The days that their live filter has seen, from the start of their own window. Default: this window. */
  readonly seenByPrevious?: readonly ZeroCurve[];
  /** Their state before those days, where these are only the later ones. */
  readonly previousState?: FilterState | null | undefined;
  /** Try fresh starts beside the warm one. */
  readonly search: boolean;
  readonly noiseFloor: BasisPoints;
}

export interface RefitOutcome {
  /** Null when rejected. */
  readonly parameters: ParameterSet | null;
  readonly rejection: string | null;
  readonly logLikelihood: number | null;
  readonly converged: boolean;
  /** The largest move of the window's last curve from the previous parameters'. */
  readonly curveShift: BasisPoints | null;
  /** The new parameters' state after the window, if the gate has run their filter. */
  readonly state?: FilterState | null;
}

/** In percent: no usable model is further than this from the last day's quotes, on average. */
const WORST_FIT = 5;
/** How far a warm start is kept from the bounds. */
const WARM_MARGIN = 0.05;
/** Each date has its own range of seeds, so that each search tries new starts. */
const SEEDS_PER_DAY = 1000;

/** The optimum nearest the last parameters. Nothing if they cannot be carried over to this sample. */
function warmOptimum(likelihood: Likelihood, previous: ParameterSet): LocalOptimum | undefined {
  const { model, sample, space } = likelihood;
  if ((model.regressorCount?.(previous.params) ?? 0) !== sample.regressors) return undefined;

  const params = model.carryOver?.(previous.params, { from: previous.tenors, to: sample.tenors }) ?? previous.params;
  const start = likelihood.pointOf(params, WARM_MARGIN);
  if (start.length !== space.transforms.length) return undefined;
  return optimiseFrom(likelihood, start, WARM_START_LIMITS);
}

/** After a break in the data the last parameters can lie so far off that a warm start's few iterations get nowhere. */
function isStuck(likelihood: Likelihood, warm: LocalOptimum): boolean {
  if (whyAbsurd(likelihood, warm)) return true;
  return !warm.converged && warm.value < likelihood.value(freshStart(likelihood, 0));
}

function bestOptimum(likelihood: Likelihood, { window, previous, search }: RefitRequest): LocalOptimum {
  const { model, sample } = likelihood;
  if (model.search === "none") return directOptimum(likelihood);

  // Such a model starts afresh at each search, so its parameters rest on no refit before that one.
  const forgetsPrevious = search && model.search === "local";
  const warm = previous && !forgetsPrevious ? warmOptimum(likelihood, previous) : undefined;
  const isUsable = isAccepted(warm) && !isStuck(likelihood, warm);
  if (isUsable && !search) return warm;

  const known = isUsable ? [warm] : [];
  const budget = isUsable ? PERIODIC_SEARCH : COLD_SEARCH;
  const seed = SEEDS_PER_DAY * dayNumber(lastOf(window).date);
  const plan = globalSearch(model.id, { sample, budget, seed, found: new Map() }, known);
  return runPlan(plan, localSearcher(sample, [likelihood]));
}

function missesTheQuotes({ residuals }: FilteredDay): boolean {
  const misses = residuals.filter((residual) => residual !== null).map(Math.abs);
  const excess = misses.reduce((sum, miss) => sum + miss - WORST_FIT, 0);
  return excess > 0;
}

/** The largest gap between the previous parameters' last curve and the new one, at the quoted tenors. */
function curveShiftOf(request: RefitRequest, after: FilteredDay): BasisPoints | null {
  const { window, previous, seenByPrevious = window, previousState } = request;
  if (!previous) return null;
  if (passesThroughQuotes(after)) return 0;
  // From the first day on, as live: an extended filter that starts later may settle on another decay.
  const before = finiteLastStep(previous, seenByPrevious, previousState)?.day;
  if (!before) return null;
  const quoted = after.tenors.filter((_, i) => after.residuals[i] !== null);
  const gaps = quoted.map((tenor) => Math.abs(fittedAt(after, tenor) - fittedAt(before, tenor)));
  return toBasisPoints(Math.max(0, ...gaps));
}

const rejected = (rejection: string): RefitOutcome => ({
  parameters: null,
  rejection,
  logLikelihood: null,
  converged: false,
  curveShift: null,
});

function estimateAndCheck(request: RefitRequest): RefitOutcome {
  const { window, previous, noiseFloor } = request;
  const { model, longestTenor } = parseModelName(request.model);
  const likelihood = new Likelihood(model, sampleFor(model, window, noiseFloor, { longestTenor }));
  const optimum = bestOptimum(likelihood, request);
  const reason = optimum.rejectionReason ?? whyAbsurd(likelihood, optimum);
  if (reason) return rejected(reason);

  const { point, value, converged } = optimum;
  const parameters = likelihood.parametersAt(point);
  const accepted = { parameters, rejection: null, logLikelihood: value, converged };
  if (model.servesTheQuotes) return { ...accepted, curveShift: previous && 0 };

  const after = finiteLastStep(parameters, window);
  if (!after) return rejected("the filtered curve is not finite");
  if (missesTheQuotes(after.day))
    return rejected(`the filtered curve misses the last quotes by over ${WORST_FIT} points`);
  return { ...accepted, curveShift: curveShiftOf(request, after.day), state: after.state };
}

/** A window that cannot carry the model is a rejection, not an error: the last parameters then stay live. */
export function refit(request: RefitRequest): RefitOutcome {
  try {
    return estimateAndCheck(request);
  } catch (error) {
    if (error instanceof InputError) return rejected(error.message);
    throw error;
  }
}
