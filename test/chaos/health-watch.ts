// Whenever an accepted day is not being processed, something must be red within a minute. Progress is read from the
// store, and the colour only from what an operator sees: a 503 of /readyz, or a problem in the status.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { latestHedge } from "../../shared/pipeline/store/hedge-tables.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import type { Deployment } from "./deployment.ts";
import type { Feeder } from "./feeder.ts";

const LIMIT_SECONDS = 60;
const SAMPLE_MS = 1000;
const PROBE_MS = 5000;

const secondsSince = (time: number) => Math.round((Date.now() - time) / 1000);
const probe = (url: string) => fetch(url, { signal: AbortSignal.timeout(PROBE_MS) }).catch(() => undefined);

export class HealthWatch {
  /** By the name of a stall: the longest that it took to show. */
  readonly secondsToRed: Record<string, number> = {};
  /** The longest time, in seconds, for which a curve was behind and stood still while nothing was red. */
  longestSilence = 0;
  readonly #deployment: Deployment;
  readonly #feeder: Feeder;
  readonly #sampling: Promise<void>;
  /** By curve: where it stood, and since when it has been silently behind. */
  readonly #stands = new Map<string, { position: string; since: number }>();
  #isStopping = false;

  constructor(deployment: Deployment, feeder: Feeder) {
    this.#deployment = deployment;
    this.#feeder = feeder;
    this.#sampling = this.#sampleUntilStopped();
  }

  /** A process that does not answer counts for nothing, since a kill would then be red by itself. */
  async isRed(): Promise<boolean> {
    const { services } = this.#deployment;
    const api = services.find(({ name }) => name === "api")!;
    const status = await (await probe(`${api.url}/v1/status`))?.json().catch(() => undefined);
    if (status?.problems?.length > 0) return true;
    const awake = services.filter(({ isFrozen }) => !isFrozen);
    const replies = await Promise.all(awake.map(({ url }) => probe(`${url}/readyz`)));
    return replies.some((reply) => reply?.status === 503);
  }

  /** Call it when a stall has just begun. */
  async untilRed(stall: string, isRed = () => this.isRed()): Promise<void> {
    const began = Date.now();
    while (!(await isRed())) {
      assert.ok(secondsSince(began) <= LIMIT_SECONDS, `nothing is red a minute after: ${stall}`);
      await sleep(SAMPLE_MS / 4);
    }
    this.secondsToRed[stall] = Math.max(secondsSince(began), this.secondsToRed[stall] ?? 0);
  }

  assertNeverSilent(): void {
    assert.ok(this.longestSilence <= LIMIT_SECONDS, `a curve stood still for ${this.longestSilence} s, all green`);
  }

  stop(): Promise<void> {
    this.#isStopping = true;
    return this.#sampling;
  }

  async #sampleUntilStopped(): Promise<void> {
    while (!this.#isStopping) {
      const isRed = await this.isRed();
      for (const [curve, newest] of this.#feeder.newest) {
        const before = this.#stands.get(curve);
        const position = await this.#positionOf(curve, newest).catch(() => before?.position ?? "unknown");
        const isSilentlyBehind = position !== null && position === before?.position && !isRed;
        if (isSilentlyBehind) this.longestSilence = Math.max(this.longestSilence, secondsSince(before.since));
        else if (position === null) this.#stands.delete(curve);
        else this.#stands.set(curve, { position, since: Date.now() });
      }
      await sleep(SAMPLE_MS);
    }
  }

  /** Null once the newest day has its hedge. */
  async #positionOf(curve: string, newest: string): Promise<string | null> {
    const { store } = this.#deployment;
    const hedge = await latestHedge(store, curve, `on ${curve}`);
    if (hedge?.date === newest) return null;
    const models = Object.values((await curveHead(store, curve))?.models ?? {});
    return JSON.stringify([hedge?.id, models.map(({ final }) => final?.date)]);
  }
}
