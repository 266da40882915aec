import { expect, test } from "vitest";
import { accessCheck, mayWriteWith } from "../../../../services/api/access.ts";
import type { HttpError } from "../../../../services/api/problems.ts";

const READ_TOKEN = "r".repeat(16);
const WRITE_TOKEN = "w".repeat(16);

/** The status that the check refuses a request with, or 200. */
function statusOf(settings: object, { route = "/v1/curves", ...fields }: { route?: string; [field: string]: unknown }) {
  const check = accessCheck({ host: "127.0.0.1", allowedHosts: [], ...settings } as any);
  const request: any = { method: "GET", hostname: "localhost", headers: {}, routeOptions: { url: route }, ...fields };
  try {
    check(request);
    return 200;
  } catch (error) {
    return (error as HttpError).statusCode;
  }
}

test("on loopback, another host name is served only if it is listed", () => {
  expect(statusOf({}, { hostname: "[::1]" })).toBe(200);
  expect(statusOf({}, { hostname: "rates.example" })).toBe(403);
  expect(statusOf({}, { hostname: "rates.example", route: "/healthz" })).toBe(403);
  expect(statusOf({ allowedHosts: ["rates.example"] }, { hostname: "rates.example" })).toBe(200);
});

test.each([
  [{ host: "localhost:8080", origin: "http://localhost:8080" }, 200],
  [{ host: "localhost:8080", origin: "http://localhost:9090" }, 403],
  [{ host: "localhost:8080", origin: "null" }, 403],
  [{ "sec-fetch-site": "same-origin" }, 200],
  [{ "sec-fetch-site": "same-site" }, 403],
  [{ "sec-fetch-site": "cross-site" }, 403],
])("a request with the headers %j gets %i", (headers, status) => {
  expect(statusOf({}, { headers })).toBe(status);
});

test("a write token also reads, a read token does not write, and the page's files need neither", () => {
  const tokens = { readToken: READ_TOKEN, writeToken: WRITE_TOKEN };
  const asReader = { authorization: `Bearer ${READ_TOKEN}` };
  const asWriter = { authorization: `bearer ${WRITE_TOKEN}` };

  expect(statusOf(tokens, {})).toBe(401);
  expect(statusOf(tokens, { route: "/main.js" })).toBe(200);
  expect(statusOf(tokens, { headers: asWriter })).toBe(200);
  expect(statusOf(tokens, { headers: asReader, method: "HEAD" })).toBe(200);
  expect(statusOf(tokens, { headers: asReader, method: "PUT" })).toBe(403);
});

test.each([
  [{}, undefined, true],
  [{ readToken: READ_TOKEN }, READ_TOKEN, false],
  [{ readToken: READ_TOKEN, writeToken: WRITE_TOKEN }, READ_TOKEN, false],
  [{ readToken: READ_TOKEN, writeToken: WRITE_TOKEN }, WRITE_TOKEN, true],
])("with the settings %j, whether the token %s may write is %s", (settings, token, mayWrite) => {
  expect(mayWriteWith(settings as any, { authorization: token && `Bearer ${token}` })).toBe(mayWrite);
});
