// The page's calls to the API.
import type { z } from "zod";
import type * as bookSchemas from "../book-schemas.ts";
import type * as marketSchemas from "../market-schemas.ts";
import type * as schemas from "../schemas.ts";
import { saveFile } from "./elements/download.ts";

type Schemas = typeof schemas & typeof marketSchemas & typeof bookSchemas;
export type Reply<Name extends keyof Schemas> = z.infer<Schemas[Name]>;
export type Summary = Reply<"summarySchema">;
export type Directory = Reply<"directorySchema">;
export type Page<Item> = { readonly items: Item[]; readonly next: string | null };
/** Empty values are left out. */
export type Query = Readonly<Record<string, string | number | null | undefined>>;

const TOKEN_KEY = "tenorline-token";
const DATA_FIELD = "data: ";
const PAGE_SIZE = 1000;
export const LONGEST_ID = 100;

/** The API answered, with a problem. */
export class ApiError extends Error {
  readonly status: number;

  constructor(status: number, detail: string) {
    super(detail);
    this.status = status;
  }
}

/** The token lasts as long as the tab. */
export const storeToken = (token: string) => sessionStorage.setItem(TOKEN_KEY, token);
export const hasToken = () => sessionStorage.getItem(TOKEN_KEY) !== null;

export function curvePath(curve: string, ...rest: string[]): string {
  return ["curves", curve, ...rest].map(encodeURIComponent).join("/");
}

export function bookPath(
  { curve, book }: { readonly curve: string; readonly book: string },
  ...rest: string[]
): string {
  return curvePath(curve, "books", book, ...rest);
}

export const readBooks = (curve: string) => get<Reply<"listedBookSchema">[]>(curvePath(curve, "books"));

export const readDirectory = (query: Query) => get<Directory>("directory", query);

/** Undefined if there is no such curve. */
export async function readSummary(id: string): Promise<Summary | undefined> {
  if (id === "" || id.length > LONGEST_ID) return undefined;
  const { items } = await get<Page<Summary>>("curves", { id });
  return items[0];
}

function searchOf(query: Query): URLSearchParams {
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined && value !== null && value !== "") search.append(name, String(value));
  }
  return search;
}

async function call(path: string, query: Query, init: RequestInit = {}): Promise<Response> {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const headers = token ? { ...init.headers, authorization: `Bearer ${token}` } : init.headers;
  const response = await fetch(`v1/${path}?${searchOf(query)}`, { ...init, headers });
  if (response.ok) return response;

  const problem = await response.json().catch(() => null);
  throw new ApiError(response.status, problem?.detail ?? response.statusText);
}

export async function get<Body>(path: string, query: Query = {}): Promise<Body> {
  const response = await call(path, query);
  return response.json();
}

/** Undefined where the API has no such thing. */
export function getIfAny<Body>(path: string, query: Query = {}): Promise<Body | undefined> {
  return get<Body>(path, query).catch((error: Error) => {
    if (error instanceof ApiError && error.status === 404) return undefined;
    throw error;
  });
}

/** Why the API refused what the user typed for a parameter. Any other error is thrown again. */
export function refusalOf(error: unknown, parameter: string): string {
  if (!(error instanceof ApiError) || error.status >= 500) throw error;
  return error.message.replace(new RegExp(`^querystring/${parameter} `), "");
}

let isWriter = false;
let isAccessKnown = false;

/** As `readAccess` last found. The API refuses a reader's changes anyway, so this only hides what cannot work. */
export const mayWrite = () => isWriter;

/** Another token, or a server that has started again, may allow something else. */
export function forgetAccess(): void {
  isAccessKnown = false;
}

export async function readAccess(): Promise<void> {
  if (isAccessKnown) return;
  const access = await get<{ mayWrite: boolean }>("access");
  isWriter = access.mayWrite;
  isAccessKnown = true;
}

/** Saves the reply as a file. A plain link could not send the token. */
export async function save(path: string, query: Query, name: string): Promise<void> {
  const response = await call(path, query);
  saveFile(name, await response.blob());
}

/** The items of every page. */
export async function getAll<Item>(path: string, query: Query = {}): Promise<Item[]> {
  const { items, next } = await get<Page<Item>>(path, { limit: PAGE_SIZE, ...query });
  if (next === null) return items;
  const later = await getAll<Item>(path, { ...query, from: next });
  return [...items, ...later];
}

export async function send<Body>(path: string, body: object = {}, method = "POST"): Promise<Body> {
  const headers = { "content-type": "application/json" };
  const response = await call(path, {}, { method, headers, body: JSON.stringify(body) });
  return response.json();
}

/** For a route that takes no body. */
export async function post(path: string, query: Query): Promise<void> {
  await call(path, query, { method: "POST" });
}

export async function sendFile<Body>(path: string, file: File, query: Query): Promise<Body> {
  const headers = { "content-type": "application/octet-stream" };
  const response = await call(path, query, { method: "POST", headers, body: file });
  return response.json();
}

/** Resolves when the stream ends. EventSource cannot send a token, so the stream is read by hand. */
export async function followEvents(onOpen: () => void, onChange: (curve: string) => void): Promise<void> {
  const { body } = await call("events", { records: "false" });
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  onOpen();

  let unfinished = "";
  while (true) {
    const { done, value } = await reader.read();
    if (done) return;
    const lines = (unfinished + value).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      if (line.startsWith(DATA_FIELD)) onChange(JSON.parse(line.slice(DATA_FIELD.length)).curve);
    }
  }
}
