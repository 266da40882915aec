import { parse } from "csv-parse/sync";
import { startApi } from "../../services/api/service.ts";
import { forecast } from "../../shared/rates/forecasting/forecast.ts";
import { tryBook } from "../../shared/rates/hedging/trial.ts";
import type { openPipeline } from "./pipeline.ts";

export const parseCsv = (text: string): string[][] => parse(text);

/** The API on a pipeline of the test's own process, whose settings must have `api: { port: 0 }`. */
export async function apiOn(pipeline: Awaited<ReturnType<typeof openPipeline>>, problems: object[] = []) {
  const api = await startApi({
    ...pipeline,
    forecast: async (...request: Parameters<typeof forecast>) => forecast(...request),
    tryBook: async (...request: Parameters<typeof tryBook>) => tryBook(...request),
    health: { backlogs: async () => ({}), problems: async () => problems },
    assets: new Map(),
  } as any);
  const call = (path: string, init?: RequestInit) => fetch(new URL(path, api.address), init);

  /** The header and the rows. It fails if they differ in length. */
  async function table(path: string): Promise<string[][]> {
    const reply = await call(path, { headers: { accept: "text/csv" } });
    const text = await reply.text();
    if (!reply.headers.get("content-type")?.startsWith("text/csv")) throw new Error(`${path} gave ${text}`);
    return parseCsv(text);
  }

  return {
    ...api,
    call,
    table,
    read: async (path: string): Promise<any> => (await call(path)).json(),
    async records(path: string): Promise<Record<string, string>[]> {
      const [header, ...rows] = await table(path);
      return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])));
    },
    /** Follows the Link headers. */
    async pages(path: string): Promise<string[][][]> {
      const pages = [];
      let next: string | undefined = path;
      while (next) {
        const reply = await call(next, { headers: { accept: "text/csv" } });
        pages.push(parseCsv(await reply.text()));
        next = /^<(.*)>; rel="next"$/.exec(reply.headers.get("link") ?? "")?.[1];
      }
      return pages;
    },
  };
}
