// Real services on real servers, fed a seeded stream while faults are injected, and then compared with a calm run.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { openKafka } from "../../infra/kafka/bus.ts";
import { type Random, seededRandom } from "../../shared/math/random.ts";
import { kafkaSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import { lags } from "../../shared/pipeline/consumer/lag.ts";
import { fit } from "../../shared/rates/estimation/fit.ts";
import { file, json, start, succeed, until } from "../support/cli.ts";
import { quotes, zeros } from "../support/curves.ts";
import { serve } from "../support/http.ts";
import { recordingLog } from "../support/log.ts";
import { openPipeline, SMALL } from "../support/pipeline.ts";
import { proxyTo } from "../support/proxy.ts";
import { kafkaServers, redisServer } from "../support/servers/local.ts";

/** `steady` only has repeats and garbage. The others also have late days and corrections; `fixed` is never refitted. */
const CURVES = ["steady", "corrected", "fixed"];
const HISTORY = 70;
const DAYS_A_FAULT = 4;

function streamOf(days: number, random: Random) {
  const placed = CURVES.flatMap((curve, k) =>
    quotes(days, 11 + k).flatMap((day, t) => {
      // A jump now and then makes sure of alerts.
      const rates = day.rates.map((rate) => rate + (t > HISTORY && t % 40 >= 35 ? 0.4 : 0));
      const message = (id: string, fields = {}) => ({
        topic: "curves" as const,
        key: curve,
        value: JSON.stringify({ format: 1, type: "quotes", curve, ...day, rates, id, ...fields }),
      });
      const chance = t <= HISTORY ? 1 : random.uniform();
      const later = t + 1 + Math.floor(10 * random.uniform());
      if (chance < 0.05) {
        return [
          [t, message("a")],
          [later, message("a")],
        ];
      }
      if (chance < 0.08) {
        return [
          [t, message("a")],
          [t, message("garbage", { rates: rates.map(() => 1e6) })],
        ];
      }
      if (chance < 0.13 && k > 0) return [[later, message("a")]];
      if (chance < 0.18 && k > 0) {
        return [
          [t, message("a", { rates: rates.with(2, rates[2] + 0.07) })],
          [later, message("b")],
        ];
      }
      return [[t, message("a")]];
    }),
  ) as [number, any][];
  return placed.sort((a, b) => a[0] - b[0]).map(([, message]) => message);
}

export async function chaos({
  faults,
  seed,
  brokers,
  say = (_: string) => {},
}: {
  faults: number;
  seed: number;
  brokers: number;
  say?: (line: string) => void;
}) {
  const random = seededRandom(seed);
  const pick = <Item>(items: Item[]) => items[Math.floor(random.uniform() * items.length)];
  const stream = streamOf(HISTORY + DAYS_A_FAULT * (faults + 2), random);
  const [kafkas, redis, receiver] = await Promise.all([
    kafkaServers(brokers),
    redisServer(),
    serve((_, response) => response.end()),
  ]);
  const settings = {
    defaults: SMALL,
    curves: [{ id: "fixed", models: ["kf-ns"], parameters: [fit("kf-ns", zeros(200), { effort: "quick" })] }],
    books: CURVES.map((curve) => ({ id: `on ${curve}`, curve, liability: "30Y", instruments: ["5Y", "10Y"] })),
  };
  const kafka = {
    brokers: kafkas.map(({ port }) => `127.0.0.1:${port}`),
    partitions: 2,
    replicas: brokers,
    sessionSeconds: 3,
  };
  const config = file("config.json", {
    ...settings,
    kafka,
    filter: { patienceSeconds: 1 },
    estimator: { threads: 1 },
    sinks: [{ type: "webhook", url: receiver.url }],
  });
  const through = (port: number) => ["--config", config, "--redis", `redis://127.0.0.1:${port}`];
  const where = through(redis.port);

  const services = await Promise.all(
    ["filter", "filter", "estimator", "hedger", "alerter"].map(async (name) => {
      const proxy = await proxyTo(`127.0.0.1:${redis.port}`);
      const launch = () => start(["service", name, ...through(proxy.port)]);
      return { name, proxy, launch, running: launch(), isDown: false };
    }),
  );
  const exits: string[] = [];
  const supervisor = setInterval(() => {
    for (const service of services.filter(
      ({ running: { child }, isDown }) => !isDown && (child.exitCode !== null || child.signalCode !== null),
    )) {
      if (service.running.child.exitCode) {
        exits.push(`${service.name}: ${service.running.output.stderr.trim().split("\n").at(-1)}`);
      }
      service.running = service.launch();
    }
  }, 100);
  // The services start before their servers do.
  await Promise.all([redis, ...kafkas].map((server) => server.start()));
  const bus = await openKafka(kafkaSettingsSchema.parse(kafka), {
    log: recordingLog(),
    patient: true,
    folder: ".",
    fail: console.error,
  });
  const admin = new Redis(redis.port, "127.0.0.1", { maxRetriesPerRequest: null }).on("error", () => {});

  let sent = 0;
  async function feed(count = Math.ceil((stream.length - 3 * HISTORY) / (faults + 2))) {
    const batch = stream.slice(sent, sent + count);
    sent += count;
    await until("Kafka to take the quotes", () =>
      bus.publish(batch).then(
        () => true,
        () => false,
      ),
    );
  }
  const settle = () =>
    until(
      "the pipeline to settle",
      async () => {
        const status = await json(["status", ...where]).catch(() => undefined);
        return (
          status?.curves.length === CURVES.length &&
          status.curves.every(({ settled }: any) => settled) &&
          Object.values(status.lag).every((lag) => lag === 0)
        );
      },
      400,
    );
  const named = (name: string) => pick(services.filter((service) => service.name === name));
  const during = async (milliseconds: number) => {
    await feed();
    await sleep(milliseconds);
  };

  const FAULTS: Record<string, [weight: number, inject: () => Promise<unknown>]> = {
    "SIGKILL of a service": [
      8,
      async () => {
        await during(300 * random.uniform());
        await pick(services).running.stop("SIGKILL");
      },
    ],
    "SIGKILL between commit and publish": [
      5,
      async () => {
        const service = pick(services);
        service.proxy.trap.spring = () => {
          sprung.kills++;
          service.running.child.kill("SIGKILL");
        };
        await during(500);
      },
    ],
    "Redis's reply lost": [
      5,
      async () => {
        pick(services).proxy.trap.spring = () => sprung.replies++;
        await during(500);
      },
    ],
    "a filter frozen past its session": [
      2,
      async () => {
        const { child } = named("filter").running;
        await during(20 * random.uniform());
        child.kill("SIGSTOP");
        await sleep(5000);
        child.kill("SIGCONT");
      },
    ],
    "the estimator down over a Friday": [
      2,
      async () => {
        const service = Object.assign(named("estimator"), { isDown: true });
        await service.running.stop("SIGKILL");
        await during(3000);
        service.isDown = false;
      },
    ],
    "Redis killed": [
      2,
      async () => {
        await during(100 * random.uniform());
        await redis.kill();
        await redis.start();
      },
    ],
    "Redis out of memory": [
      2,
      async () => {
        await until("Redis", () => admin.config("SET", "maxmemory", "1").catch(() => false));
        await during(1000);
        await admin.config("SET", "maxmemory", "0");
      },
    ],
    "Redis wiped and restored": [
      0.5,
      async () => {
        await during(500);
        await until("Redis", () => admin.flushall().catch(() => false));
        for (const service of services) service.isDown = true;
        await Promise.all(services.map(({ running }) => running.stop("SIGKILL")));
        await until("the restore", () =>
          succeed(["restore", "--from-topics", ...where]).catch((error) => say(error.message)),
        );
        for (const service of services) service.isDown = false;
      },
    ],
    "a broker killed": [
      1,
      async () => {
        const broker = pick(kafkas);
        await during(100 * random.uniform());
        await broker.kill();
        await sleep(3000);
        await broker.start();
      },
    ],
    ...(brokers > 1 && {
      "all of Kafka restarted": [
        0.3,
        async () => {
          await during(100 * random.uniform());
          await Promise.all(kafkas.map((broker) => broker.kill()));
          await Promise.all(kafkas.map((broker) => broker.start()));
        },
      ] as const,
    }),
  };
  const sprung = { kills: 0, replies: 0 };
  const kinds = Object.keys(FAULTS);
  const lottery = kinds.flatMap((kind) => Array(Math.round(10 * FAULTS[kind][0])).fill(kind));
  const counts: Record<string, number> = {};

  try {
    await feed(3 * HISTORY);
    await settle();
    for (let n = 0; n < faults; n++) {
      const kind = kinds[n] ?? pick(lottery);
      counts[kind] = (counts[kind] ?? 0) + 1;
      say(`${n + 1}/${faults} ${kind}`);
      await FAULTS[kind][1]();
      // Faults overlap with the recovery from earlier ones, but the services must get somewhere now and then.
      await (n % 10 === 9 ? settle() : sleep(700));
    }
    await feed(stream.length);
    await settle();
    for (const { proxy } of services) proxy.trap.spring = undefined;
    await succeed(["rebuild", "--curve", "corrected", ...where]);
    await settle();

    // This connection has lived through every failover, and must still find the leaders.
    assert.deepEqual(Object.values(await lags(bus)), [0, 0, 0, 0]);

    const calm = await openPipeline(settings);
    await calm.bus.publish(stream);
    await calm.settle();
    await calm.act({ type: "rebuild", curve: "corrected" });
    const agrees = async (kind: any, curve: string, view: (row: any) => unknown) =>
      assert.deepEqual(
        (await json(["export", kind, "--curve", curve, ...where])).map(view),
        (await calm.list(kind, {}, curve)).map(view),
        `${kind} of ${curve}`,
      );
    for (const curve of CURVES) {
      await agrees("observations", curve, ({ id }) => id);
      await agrees("states", curve, ({ program, ...state }) => state);
      await agrees("parameters", curve, ({ id }) => id);
    }
    await agrees("hedges", "steady", ({ id, positions }) => [id, positions]);
    await agrees("alerts", "steady", ({ id, message }) => [id, message]);
    await calm.close();

    /** On a topic, whatever shares a name must share its content. */
    async function assertOnce(topic: any, name: (message: any) => unknown[], content: (message: any) => unknown) {
      const seen = new Map<string, any>();
      await bus.replay(topic, async (batch) => {
        for (const message of batch.map(({ value }) => JSON.parse(value))) {
          const key = JSON.stringify([message.curve, ...name(message)]);
          assert.deepEqual(content(message), content(seen.get(key) ?? message), `${topic} ${key}`);
          seen.set(key, message);
        }
      });
      return [...seen.values()];
    }
    const states = await assertOnce(
      "states",
      ({ model, date, revision }) => [model, date, revision],
      (state) => state,
    );
    const hedges = await assertOnce(
      "hedges",
      ({ book, date }) => [book, date],
      (hedge) => hedge,
    );
    const alerts = await assertOnce(
      "alerts",
      ({ rule, date, subject }) => [rule, date, subject],
      ({ id }) => id,
    );
    const owed = alerts.filter(({ unsent }) => unsent === null);
    assert.ok(owed.length > 0, "the stream raises alerts");
    await until("every alert to arrive", () =>
      owed.every(({ id }) => receiver.requests.some(({ body }) => JSON.parse(body).id === id)),
    );
    const garbage = new Set((await json(["export", "dead-letters", ...where])).map(({ value }: any) => value));
    assert.deepEqual(garbage, new Set(stream.map(({ value }) => value).filter((value) => value.includes("garbage"))));
    const unexpected = exits.filter((exit) => !/restore/.test(exit));
    assert.deepEqual(unexpected, [], "only a wiped store may end a service");
    return {
      counts,
      sprung,
      messages: stream.length,
      states: states.length,
      hedges: hedges.length,
      alerts: alerts.length,
      exits,
    };
  } catch (error) {
    for (const { name, running } of services) say(`${name}:\n${running.output.stderr.slice(-1500)}`);
    say(JSON.stringify(await json(["status", ...where]).catch(String)));
    throw error;
  } finally {
    clearInterval(supervisor);
    await Promise.all(services.map(({ running }) => running.stop("SIGKILL")));
    admin.disconnect();
    await bus.close();
  }
}
