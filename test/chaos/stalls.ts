// Faults that last until something is red. Each begins when all is green.
import { until } from "../support/cli.ts";
import { type SupervisedService, settle } from "./deployment.ts";
import { type Fault, type FaultContext, tellRedis } from "./faults.ts";

type Step = (context: FaultContext) => Promise<unknown> | unknown;

export async function untilGreen({ deployment, health }: FaultContext): Promise<void> {
  await settle(deployment);
  await until("all to be green", async () => !(await health.isRed()));
}

function stall(name: string, { begin, end }: { begin: Step; end: Step }): Fault {
  return {
    name,
    weight: 3,
    async inject(context) {
      await untilGreen(context);
      await begin(context);
      await context.feedAndWait(0);
      await context.health.untilRed(name);
      await end(context);
    },
  };
}

function forEach(name: string, act: (service: SupervisedService) => unknown): Step {
  return ({ deployment }) => Promise.all(deployment.services.filter((service) => service.name === name).map(act));
}

export const STALLS: readonly Fault[] = [
  stall("the hedger stopped until red", {
    begin: forEach("hedger", (service) => {
      service.isHeldDown = true;
      return service.kill();
    }),
    end: forEach("hedger", (service) => {
      service.isHeldDown = false;
    }),
  }),
  stall("both filters frozen until red", {
    begin: forEach("filter", (service) => service.freeze()),
    end: forEach("filter", (service) => service.thaw()),
  }),
  stall("Redis full until red", {
    begin: ({ deployment }) => tellRedis(deployment, "CONFIG SET maxmemory 1"),
    end: ({ deployment }) => tellRedis(deployment, "CONFIG SET maxmemory 0"),
  }),
];
