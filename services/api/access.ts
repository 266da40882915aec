// Who may call. There are no cookies, so another site's page never has the user's authority.

import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import type { FastifyRequest } from "fastify";
import type { ApiSettings } from "../../shared/pipeline/config/api-settings.ts";
import { InputError } from "../../shared/util/errors.ts";
import { HttpError } from "./problems.ts";

/** The SHA-256 of each token that is set. Hashes have one length, so they can be compared in constant time. */
interface TokenHashes {
  readonly read: Buffer | undefined;
  readonly write: Buffer | undefined;
}

const isLoopback = (host: string) => /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);
const hashOf = (text: string) => createHash("sha256").update(text).digest();

/** The dashboard's files, the OpenAPI document and the health checks hold no data, and need no token. */
const servesData = (route: string | undefined) => route === "/metrics" || Boolean(route?.startsWith("/v1"));

/** A hostile name can be made to point at 127.0.0.1, and the browser then sends that name. */
function checkHostName(hostname: string, { host, allowedHosts }: ApiSettings): void {
  if (!isLoopback(host) || isLoopback(hostname) || allowedHosts.includes(hostname)) return;
  throw new HttpError(403, "This host name is not served. Use localhost, or add the name to api.allowedHosts.");
}

function checkOrigin(headers: IncomingHttpHeaders): void {
  const { origin, host } = headers;
  const isOwnOrigin = origin === undefined || (URL.canParse(origin) && new URL(origin).host === host);
  const site = headers["sec-fetch-site"];
  const isFromOtherSite = site === "cross-site" || site === "same-site";
  if (!isOwnOrigin || isFromOtherSite) throw new HttpError(403, "Pages of other sites may not call this API.");
}

function givenTokenHash({ authorization = "" }: IncomingHttpHeaders): Buffer {
  const [, token = ""] = /^Bearer +(\S+)$/i.exec(authorization) ?? [];
  return hashOf(token);
}

/** Whether the caller may change anything. */
export function mayWriteWith({ readToken, writeToken }: ApiSettings, headers: IncomingHttpHeaders): boolean {
  if (writeToken) return timingSafeEqual(hashOf(writeToken), givenTokenHash(headers));
  return !readToken;
}

function checkToken({ headers, method }: FastifyRequest, tokens: TokenHashes): void {
  const given = givenTokenHash(headers);
  const isGiven = (known: Buffer | undefined) => known !== undefined && timingSafeEqual(known, given);
  const mayRead = isGiven(tokens.read);
  const mayWrite = isGiven(tokens.write);

  if (!mayRead && !mayWrite) throw new HttpError(401, "Send a valid token as `Authorization: Bearer TOKEN`.");
  const isRead = method === "GET" || method === "HEAD";
  if (!mayWrite && !isRead) throw new HttpError(403, "This token may only read.");
}

/** Gives the check of each request, which throws an HttpError. Refuses settings that would leave the API open. */
export function accessCheck(settings: ApiSettings): (request: FastifyRequest) => void {
  const { host, readToken, writeToken } = settings;
  const hasTokens = Boolean(readToken || writeToken);
  if (!isLoopback(host) && !hasTokens) {
    throw new InputError(
      `The API will not listen on ${host} without a token. Set TENORLINE_TOKEN, for instance to the output of \`openssl rand -hex 24\`.`,
    );
  }
  const tokens = {
    read: readToken ? hashOf(readToken) : undefined,
    write: writeToken ? hashOf(writeToken) : undefined,
  };

  return (request) => {
    checkHostName(request.hostname, settings);
    if (!servesData(request.routeOptions.url)) return;
    checkOrigin(request.headers);
    if (hasTokens) checkToken(request, tokens);
  };
}
