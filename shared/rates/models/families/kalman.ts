// Kalman filters with fixed decays, and with decays that move.

import { defineModel, type Model, PAPERS } from "../model.ts";
import { carrySigma } from "../parameter-rules.ts";
import {
  equalCentreWeight,
  type KalmanVariant,
  kalmanFromNested,
  kalmanSpace,
  kalmanStart,
  whyInvalidKalman,
} from "../state-space/kalman-parameters.ts";
import { type KalmanParams, kalmanStep } from "../state-space/kalman-step.ts";

type Description = Pick<Model, "id" | "summary" | "source" | "nests" | "startsFrom" | "searchBreadth" | "search">;

/** The GARCH and particle models extend what this returns. */
export function kalmanModel(variant: KalmanVariant, description: Description) {
  const isFixed = variant.decay === "fixed";
  const stateSize = 2 + variant.curvatures * (isFixed ? 1 : 2);
  return {
    ...description,
    family: isFixed ? "Kalman" : "Moving decay",
    observes: "yields",
    leastQuotes: 1,
    linear: isFixed && !variant.shocks,
    recursion: (params, tenors) => kalmanStep(variant, params, tenors),
    smootherTransition: (params) => params.transition,
    space: (dimensions) => kalmanSpace(variant, dimensions),
    defaults: variant.decay === "unscented" ? { centreWeight: equalCentreWeight(stateSize) } : {},
    whyInvalid: (params) => whyInvalidKalman(variant, params),
    carryOver: carrySigma,
    noiseParameter: "sigma",
    leastTenors: stateSize,
    startParams: (context) => kalmanStart(variant, context, context.twoStep(variant.curvatures)),
    fromNested: (nested, fresh) => kalmanFromNested(variant, nested, fresh),
  } satisfies Model<KalmanParams>;
}

/** Three factors, with a full transition matrix and correlated innovations. */
export const LINKED_FACTORS: KalmanVariant = { curvatures: 1, decay: "fixed", dynamics: "full" };

export const independentFactors = (curvatures: 1 | 2, decay: KalmanVariant["decay"]): KalmanVariant => ({
  curvatures,
  decay,
  dynamics: "diagonal",
});

const source = PAPERS.kawakatsu;

export const KALMAN_MODELS = [
  kalmanModel(
    { ...LINKED_FACTORS, sharedNoise: true },
    { id: "kf-1c", summary: "Linked factors, one noise for all tenors", source: PAPERS.koopman, searchBreadth: 0.05 },
  ),
  kalmanModel(LINKED_FACTORS, {
    id: "kf-pc",
    summary: "Linked factors, a noise per tenor",
    source: `${PAPERS.koopman}; ${PAPERS.lips}`,
    nests: ["kf-1c", "kf-ns"],
    searchBreadth: 0.4,
  }),
  kalmanModel(independentFactors(1, "fixed"), {
    id: "kf-ns",
    summary: "Independent Nelson-Siegel factors",
    source,
    searchBreadth: 0.4,
  }),
  kalmanModel(independentFactors(2, "fixed"), {
    id: "kf-nss",
    summary: "Independent Svensson factors",
    source,
    nests: ["kf-ns"],
  }),
  kalmanModel(independentFactors(1, "extended"), {
    id: "ekf-ns",
    summary: "Extended filter, one moving decay",
    source,
    nests: ["kf-ns"],
  }),
  kalmanModel(independentFactors(2, "extended"), {
    id: "ekf-nss",
    summary: "Extended filter, two moving decays",
    source,
    nests: ["ekf-ns", "kf-nss"],
  }),
  kalmanModel(independentFactors(1, "unscented"), {
    id: "ukf-ns",
    summary: "Unscented filter, one moving decay",
    source,
    nests: ["ekf-ns"],
    search: "nested",
  }),
  kalmanModel(independentFactors(2, "unscented"), {
    id: "ukf-nss",
    summary: "Unscented filter, two moving decays",
    source,
    nests: ["ekf-nss"],
    search: "nested",
  }),
].map((model) => defineModel<KalmanParams>(model));
