// A book that was made through the API, on Kafka and Redis: with two hedgers, in the commands, and after each restore.
import { join } from "node:path";
import { Redis } from "ioredis";
import { expect, test } from "vitest";
import { bookPath, DEFINITION, request } from "../support/book-api.ts";
import { file, hasNoLag, json, scratch, start, succeed, until } from "../support/cli.ts";
import { csvOf } from "../support/curves.ts";
import { deployment, hasServers } from "../support/servers/shared.ts";
import { LONG, MARKET } from "../support/traded-book.ts";

const DAYS = 60;
const NAME = "=1+1 <b>&/#? 年金";
const SETTINGS = { defaults: { models: ["gas-curve"] } };
const flagsOf = (settings: object) => ["--config", file("config.json", { ...SETTINGS, ...settings })];
const daysFile = (from: number, to: number) => file("curve.csv", csvOf(MARKET.slice(from, to)));

/** All services in one process, with calls that wait for their effect. */
async function serve(where: string[]) {
  const running = start(["run", "--port", "0", ...where]);
  const url = await until("the address", () => /Dashboard: (\S+)/.exec(running.output.stdout)?.[1]);
  const read = async (path: string) => (await request(url + path, "GET")).body;
  async function write(method: string, path: string, body?: object | string) {
    const reply = await request(url + path, method, body);
    expect(reply.status, JSON.stringify(reply.body)).toBe(202);
    await until("its effect", async () => hasNoLag(await read("v1/status")));
    return reply.body;
  }
  const untilListOf = (date: string) =>
    until("the list", async () => (await read("v1/curves/c/books"))[0]?.latest?.date === date);
  return { running, read, write, untilListOf };
}

test.skipIf(!hasServers())(
  "a book, its revisions and its fills survive a backup and a restore from the topics",
  async () => {
    const servers = deployment();
    const where = flagsOf(servers);
    const book = bookPath(NAME);
    const secondHedger = start(["service", "hedger", ...where]);
    const api = await serve(where);
    await api.write("POST", "v1/curves/c/files", csvOf(MARKET.slice(0, DAYS)));
    const fillAll = async () => api.write("POST", `${book}/fills/file`, await api.read(`${book}/trades?format=csv`));

    // It is removed with its fills, and made again with the same ones.
    await api.write("PUT", book, DEFINITION);
    await api.untilListOf(MARKET[DAYS - 1].date);
    await fillAll();
    await api.write("DELETE", book);
    await api.write("PUT", bookPath("gone"), DEFINITION);
    await api.write("DELETE", bookPath("gone"));

    const leftOut = Array.from({ length: 3000 }, (_, i) => ({
      id: `${"債".repeat(100)}${i}`,
      face: 1,
      reason: "linked",
    }));
    await api.write("PUT", book, {
      ...DEFINITION,
      holdings: { name: "large.csv", positions: DEFINITION.holdings, leftOut },
    });
    const wrong = await api.write("PUT", book, { ...DEFINITION, holdings: [LONG], mandate: {} });
    await api.write("POST", `${book}/undo`, { revision: wrong.id });
    await fillAll();
    const { fills } = await api.read(`${book}/trades`);
    await api.write("POST", `${book}/fills/${fills[0].id}/undo`);

    const storedIn = async ({ read }: typeof api) => ({
      books: await read("v1/curves/c/books"),
      definition: await read(`${book}/definition`),
      list: await read(`${book}/trades`),
      // Streamed from Redis, and from the embedded store.
      reports: await read("v1/curves/c/risk?format=csv"),
      series: await read("v1/curves/c/series?rates=2s10s&format=csv"),
    });
    const before = await storedIn(api);
    expect(before.books).toMatchObject([{ book: NAME, status: "current" }]);
    for (const table of [before.reports, before.series]) expect(table.trim().split("\n")).toHaveLength(1 + DAYS);
    expect(before.list.fills).toEqual(fills.slice(1));
    expect(await json(["trades", "--book", NAME, ...where])).toMatchObject({ id: before.books[0].latest.id });
    await Promise.all([api.running.stop(), secondHedger.stop()]);

    const archive = join(scratch(), "backup.gz");
    const embedded = ["--data-dir", scratch(), ...flagsOf({})];
    await succeed(["run", "--once", ...where]);
    await succeed(["backup", archive, ...where]);
    await succeed(["restore", archive, ...embedded]);
    const redis = new Redis(servers.redis.url);
    await redis.del(await redis.keys(`${servers.redis.prefix}*`));
    redis.disconnect();
    await succeed(["restore", "--from-topics", ...where]);

    async function nextListIn(flags: string[]) {
      const restored = await serve(flags);
      expect(await storedIn(restored)).toEqual(before);
      await restored.running.stop();
      await succeed(["run", daysFile(DAYS, DAYS + 1), "--curve", "c", "--once", ...flags]);
      const { date, positions, fills: counted } = (await json(["export", "hedges", "--curve", "c", ...flags])).at(-1);
      return { date, positions, counted };
    }
    const [fromBackup, fromTopics] = await Promise.all([nextListIn(embedded), nextListIn(where)]);
    expect(fromBackup).toMatchObject({ date: MARKET[DAYS].date, counted: fills.slice(1).map(({ id }) => id) });
    expect(fromTopics).toEqual(fromBackup);
  },
);
