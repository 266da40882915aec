import type { HealthMonitor } from "../health/monitor.ts";

export interface StartOptions {
  /** Do what is due now, and schedule nothing. */
  readonly once: boolean;
  readonly monitor: HealthMonitor;
}
