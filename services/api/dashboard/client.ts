// The page's calls to the API.
import type { z } from "zod";
import type * as schemas from "../schemas.ts";

export type Reply<Name extends keyof typeof schemas> = z.infer<(typeof schemas)[Name]>;
export type Summary = Reply<"summarySchema">;
export type Page<Item> = { readonly items: Item[]; readonly next: string | null };
type Query = Readonly<Record<string, string | number | null | undefined>>;

const TOKEN = "tenorline-token";

export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, detail: string) {
    super(detail);
    this.status = status;
  }
}

/** The token lasts as long as the tab. */
export const signIn = (token: string) => sessionStorage.setItem(TOKEN, token);
export const curvePath = (curve: string, ...rest: string[]) =>
  ["curves", curve, ...rest].map(encodeURIComponent).join("/");

async function call(path: string, query: Query, init: RequestInit = {}): Promise<Response> {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null && value !== "");
  const token = sessionStorage.getItem(TOKEN);
  const headers = { ...init.headers, ...(token && { authorization: `Bearer ${token}` }) };
  const response = await fetch(`v1/${path}?${new URLSearchParams(given as string[][])}`, { ...init, headers });
  if (response.ok) return response;
  throw new Refusal(response.status, (await response.json().catch(() => null))?.detail ?? response.statusText);
}

export const get = async <Body>(path: string, query: Query = {}): Promise<Body> => (await call(path, query)).json();

export async function getAll<Item>(path: string, query: Query = {}): Promise<Item[]> {
  const { items, next } = await get<Page<Item>>(path, { limit: 1000, ...query });
  return next === null ? items : [...items, ...(await getAll<Item>(path, { ...query, from: next }))];
}

export async function send<Body>(path: string, body: object = {}, query: Query = {}, method = "POST"): Promise<Body> {
  const isFile = body instanceof File;
  const headers = { "content-type": isFile ? "application/octet-stream" : "application/json" };
  return (await call(path, query, { method, headers, body: isFile ? body : JSON.stringify(body) })).json();
}

/** Resolves when the stream ends. EventSource cannot send a token, so the stream is read by hand. */
export async function follow(onOpen: () => void, onChange: () => void): Promise<void> {
  const reader = (await call("events", {})).body!.pipeThrough(new TextDecoderStream()).getReader();
  onOpen();
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    if (!read.value.startsWith(":")) onChange();
  }
}
