import { digest } from "../util/digest.ts";
import { ALL_CURVES } from "./address.ts";
import type { Finding, FindingKey } from "./finding.ts";

/** The same in every run and deployment. It starts with the date, so ids sort in date order. */
export function alertId(curve: string, rule: string, { date, subject }: FindingKey): string {
  return `${date}-${rule}-${digest([curve, subject]).slice(0, 8)}`;
}

/** Who is speaking, in a message that may be read far from the dashboard. */
export function curveLabel(curve: string, simulated: boolean): string {
  if (curve === ALL_CURVES) return "Tenorline";
  return `${simulated ? "Simulated curve" : "Curve"} ${curve}`;
}

export function alertMessage(curve: string, simulated: boolean, { date, text }: Finding): string {
  return `${curveLabel(curve, simulated)}, ${date}: ${text}`;
}
