// Kalman filters with fixed decays, and with decays that move.

import { defineModel, type Model, PAPERS } from "../model.ts";
import {
  type KalmanVariant,
  kalmanFault,
  kalmanSpace,
  kalmanStart,
  widenKalman,
} from "../state-space/kalman-parameters.ts";
import type { KalmanParams } from "../state-space/kalman-step.ts";
import { kalmanStep } from "../state-space/kalman-step.ts";

type Description = Pick<Model, "id" | "summary" | "source"> & Partial<Pick<Model, "nests" | "breadth" | "search">>;

export const kalmanModel = (variant: KalmanVariant, description: Description): Model<KalmanParams> => ({
  family: variant.decay === "fixed" ? "Kalman" : "Moving decay",
  observes: "yields",
  leastQuotes: 1,
  leastTenors: 2 + variant.curvatures * (variant.decay === "fixed" ? 1 : 2),
  linear: variant.decay === "fixed" && !variant.shocks,
  defaults: variant.decay === "unscented" ? { centreWeight: 1 / (4 * variant.curvatures + 5) } : {},
  recursion: (params, tenors) => kalmanStep(variant, params, tenors),
  fault: (params) => kalmanFault(variant, params),
  space: (setting) => kalmanSpace(variant, setting),
  start: (clues) => kalmanStart(variant, clues, clues.sketch(variant.curvatures)),
  widen: (nested, fresh) => widenKalman(variant, nested, fresh),
  ...description,
});

export const FULL: KalmanVariant = { curvatures: 1, decay: "fixed", dynamics: "full" };
export const independent = (curvatures: 1 | 2, decay: KalmanVariant["decay"]): KalmanVariant => ({
  curvatures,
  decay,
  dynamics: "diagonal",
});

const source = PAPERS.kawakatsu;

export const KALMAN_MODELS = [
  kalmanModel(
    { ...FULL, sharedNoise: true },
    { id: "kf-1c", summary: "Linked factors, one noise for all tenors", source: PAPERS.koopman, breadth: 0.05 },
  ),
  kalmanModel(FULL, {
    id: "kf-pc",
    summary: "Linked factors, a noise per tenor",
    source: `${PAPERS.koopman}; ${PAPERS.lips}`,
    nests: ["kf-1c", "kf-ns"],
    breadth: 0.4,
  }),
  kalmanModel(independent(1, "fixed"), {
    id: "kf-ns",
    summary: "Independent Nelson-Siegel factors",
    source,
    breadth: 0.4,
  }),
  kalmanModel(independent(2, "fixed"), {
    id: "kf-nss",
    summary: "Independent Svensson factors",
    source,
    nests: ["kf-ns"],
  }),
  kalmanModel(independent(1, "extended"), {
    id: "ekf-ns",
    summary: "Extended filter, one moving decay",
    source,
    nests: ["kf-ns"],
  }),
  kalmanModel(independent(2, "extended"), {
    id: "ekf-nss",
    summary: "Extended filter, two moving decays",
    source,
    nests: ["ekf-ns", "kf-nss"],
  }),
  kalmanModel(independent(1, "unscented"), {
    id: "ukf-ns",
    summary: "Unscented filter, one moving decay",
    source,
    nests: ["ekf-ns"],
    search: "nested",
  }),
  kalmanModel(independent(2, "unscented"), {
    id: "ukf-nss",
    summary: "Unscented filter, two moving decays",
    source,
    nests: ["ekf-nss"],
    search: "nested",
  }),
].map(defineModel);
