// What ordinary operation brings: other people's producers, an operator's mistakes, and a new cluster.
import { setTimeout as sleep } from "node:timers/promises";
import { publishLoad } from "../../shared/pipeline/commands/publish-load.ts";
import { observations } from "../../shared/pipeline/store/curve-tables.ts";
import { json, until } from "../support/cli.ts";
import { quotes } from "../support/curves.ts";
import { otherMarket, yearsOff } from "../support/mistakes.ts";
import { readTopic } from "../support/pipeline.ts";
import { crc32Producer, quotesMessage, transactionalProducer } from "../support/servers/producers.ts";
import { type Deployment, insist, withServicesDown } from "./deployment.ts";
import { type Fault, type FaultContext, pick } from "./faults.ts";
import { untilGreen } from "./stalls.ts";
import { CURVES } from "./stream.ts";

const WRONG_DAYS = 12;
const [{ convention }] = quotes(1);

const addressesOf = ({ brokers }: Deployment) => brokers.map(({ address }) => address);
const recordsOf = (batch: readonly { key: string; value: string }[]) => batch.map(({ key, value }) => ({ key, value }));

async function using<Producer extends { disconnect(): Promise<void> }>(
  connecting: Promise<Producer>,
  work: (producer: Producer) => Promise<unknown>,
) {
  const producer = await connecting;
  await work(producer).finally(() => producer.disconnect());
}

/** Sends a mistake made of a curve's last days, and lets it in. Resolves with the flags that name its load. */
async function releaseMistake({ deployment, random }: FaultContext, mistakeOf: (days: any[]) => any[]) {
  const { store, bus } = deployment;
  const curve = pick(CURVES, random);
  const context = { store, bus, clock: { now: () => new Date() } as any };
  async function send() {
    const lastDays = await observations.range(store, curve, { reverse: true, limit: WRONG_DAYS });
    const days = lastDays.reverse().map(({ date, tenors, rates }) => ({ date, tenors, rates, convention }));
    return publishLoad(context, { curve, source: "a mistake", curves: mistakeOf(days) });
  }
  const { load, held } = await until("the mistake to be sent", () => send().catch(() => undefined));
  if (!held) throw new Error(`The load ${load} was not held.`);

  const flags = ["--curve", curve, "--load", load];
  await insist(deployment, ["release", ...flags], /holds no load/);
  return flags;
}

/** A service dies while the undo is under way. */
async function undoUnderFire({ deployment, random }: FaultContext, flags: string[]) {
  const undoing = insist(deployment, ["undo", ...flags], /undone already/);
  await sleep(500 + 1500 * random.uniform());
  await pick(deployment.services, random).kill();
  await undoing;
}

export const OPERATIONS: readonly Fault[] = [
  {
    name: "mixed partitioners",
    weight: 25,
    async inject({ deployment, feeder }) {
      const batch = feeder.take();
      const half = Math.floor(batch.length / 2);
      const messages = recordsOf(batch.slice(0, half));
      await feeder.send(batch.slice(0, half), () =>
        using(crc32Producer(addressesOf(deployment)), (producer) => producer.send({ topic: "curves", messages })),
      );
      await feeder.send(batch.slice(half));
    },
  },
  {
    name: "a committed and an aborted transaction",
    weight: 20,
    async inject({ deployment, feeder }) {
      const batch = feeder.take();
      const wrong = [...feeder.newest].map(([curve, date]) => quotesMessage(curve, { date, tenors: [10], rates: [9] }));
      await feeder.send(batch, () =>
        using(transactionalProducer(addressesOf(deployment), { timeoutSeconds: 10 }), async (producer) => {
          await producer.commit("curves", recordsOf(batch));
          await producer.abort("curves", wrong);
        }),
      );
    },
  },
  {
    name: "a wrong file, released and undone",
    weight: 10,
    async inject(context) {
      await context.feedAndWait(100 * context.random.uniform());
      await undoUnderFire(context, await releaseMistake(context, otherMarket));
    },
  },
  {
    name: "a day a year ahead, released and undone",
    weight: 6,
    async inject(context) {
      const flags = await releaseMistake(context, (days) => [yearsOff(days.at(-1), 1)]);
      await untilGreen(context);
      await context.feedAndWait(0);
      await context.health.untilRed("real days behind a mistyped one");
      await undoUnderFire(context, flags);
    },
  },
  {
    name: "a day twenty years back, released and undone",
    weight: 2,
    async inject(context) {
      const flags = await releaseMistake(context, (days) => [yearsOff(days.at(-1), -20)]);
      await context.feedAndWait(500);
      await undoUnderFire(context, flags);
    },
  },
  {
    name: "the brokers replaced by empty ones",
    weight: 4,
    async inject(context) {
      const { deployment, feeder, health } = context;
      await untilGreen(context);
      for (const [topic, lost] of Object.entries(deployment.lostMessages)) {
        for (const message of await readTopic(deployment.bus, topic as "states")) lost.push(message);
      }
      await context.feedAndWait(50 * context.random.uniform());
      await deployment.replaceBrokers();
      // The outage itself is red, so here only the problem that names the cure will do.
      await health.untilRed("a replaced cluster", async () => {
        const status = await json(["status", ...deployment.where]).catch(() => undefined);
        return status?.problems.some(({ kind }: any) => kind === "bus-replaced");
      });
      await withServicesDown(deployment, () => insist(deployment, ["restore", "--to-topics"]));
      await feeder.sendAgain();
    },
  },
];
