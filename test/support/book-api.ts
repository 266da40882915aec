// The API beside the other services in the test's own process, with what a page would do to a book.
import { expect, onTestFinished } from "vitest";
import { startApi } from "../../services/api/service.ts";
import { inspectCashFlows, inspectFills, inspectHoldings } from "../../shared/loaders/books/inspect.ts";
import { tryBook } from "../../shared/rates/hedging/trial.ts";
import { testPipeline } from "./integration.ts";
import { BOOK, GO_LIVE, MARKET } from "./traded-book.ts";

const { id: _id, curve: _curve, goLive: _goLive, ...terms } = BOOK;
/** The pension book of traded-book.ts, as a page would save it. */
export const DEFINITION = terms;

export const bookPath = (id = "b", curve = "c") => `v1/curves/${curve}/books/${encodeURIComponent(id)}`;

/** An object is sent as JSON, and a string as it is. */
export async function request(url: string, method: string, body?: object | string, headers = {}) {
  const isJson = typeof body === "object";
  const reply = await fetch(url, {
    method,
    body: isJson ? JSON.stringify(body) : body,
    headers: isJson ? { "content-type": "application/json", ...headers } : headers,
  });
  const text = await reply.text();
  const isJsonReply = reply.headers.get("content-type")?.includes("json");
  return { status: reply.status, body: isJsonReply ? JSON.parse(text) : text };
}

/** Curve "c" has its first `days`. `workers` replaces what would run on other threads. */
export async function bookApi({
  settings = {},
  days = MARKET.slice(0, GO_LIVE + 1),
  workers = {},
  dataDir = undefined,
} = {}) {
  const pipeline = await testPipeline({ defaults: { models: ["gas-curve"] }, ...settings }, { dataDir });
  if (days.length > 0) await pipeline.load(days);
  const api = await startApi({
    ...pipeline,
    config: { ...pipeline.config, api: { ...pipeline.config.api, port: 0 } },
    assets: new Map(),
    inspectHoldings,
    inspectCashFlows,
    inspectFills,
    tryBook: async (book, market) => tryBook(book, market),
    ...workers,
  } as any);
  onTestFinished(() => api.stop());

  const call = (method: string, path: string, body?: object | string, headers = {}) =>
    request(api.address + path, method, body, headers);
  const read = async (path: string) => (await call("GET", path)).body;

  /** Expects it to be accepted, and waits for its effect. */
  async function write(method: string, path: string, body?: object | string) {
    const reply = await call(method, path, body);
    expect(reply.status, JSON.stringify(reply.body)).toBe(202);
    await pipeline.settle();
    return reply.body;
  }

  return {
    pipeline,
    call,
    read,
    write,
    save: (definition: object = DEFINITION, id = "b") => write("PUT", bookPath(id), definition),
    summary: async (id = "b") => (await read("v1/curves/c/books")).find(({ book }) => book === id),
    /** Sends the list's own CSV back. */
    fillAll: async (id = "b") =>
      write("POST", `${bookPath(id)}/fills/file?name=list.csv`, await read(`${bookPath(id)}/trades?format=csv`)),
    nextClose: (count = 1) => pipeline.load([MARKET[GO_LIVE + count]]),
  };
}
