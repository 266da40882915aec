import { expect, test } from "vitest";
import { chaos } from "../chaos/harness.ts";
import { available } from "../support/servers/binaries.ts";
import { canRunLocally, LOCAL_ADVICE } from "../support/servers/local.ts";

test.skipIf(!available(canRunLocally(), LOCAL_ADVICE))(
  "every kind of fault changes no result, and no stall is silent",
  async () => {
    const health = { heartbeatSeconds: 1, stallSeconds: 3 };
    const { counts, secondsToRed } = await chaos({ faults: 19, seed: 1, brokers: 1, health });
    expect(Object.keys(counts)).toHaveLength(19);
    expect(Object.keys(secondsToRed)).toHaveLength(5);
  },
);
