// Who may call. There are no cookies, so another site's page never has the user's authority.
import { createHash, timingSafeEqual } from "node:crypto";
import type { FastifyRequest } from "fastify";
import type { ApiSettings } from "../../shared/pipeline/config/api-settings.ts";
import { InputError } from "../../shared/util/errors.ts";
import { HttpError } from "./problems.ts";

const isLoopback = (host: string) => /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);
const hashOf = (text: string) => createHash("sha256").update(text).digest();

/** Gives the check of each request, which throws an HttpError. Refuses settings that would leave the API open. */
export function accessCheck({
  host,
  readToken,
  writeToken,
  allowedHosts,
}: ApiSettings): (request: FastifyRequest) => void {
  const [reader, writer] = [readToken, writeToken].map((token) => (token ? hashOf(token) : undefined));
  if (!isLoopback(host) && !reader && !writer) {
    throw new InputError(
      `The API will not listen on ${host} without a token. Set TENORLINE_TOKEN, for instance to the output of \`openssl rand -hex 24\`.`,
    );
  }

  return ({ headers, hostname, method, routeOptions }) => {
    // A hostile name can be made to point at 127.0.0.1, and the browser then sends that name.
    if (isLoopback(host) && !isLoopback(hostname) && !allowedHosts.includes(hostname)) {
      throw new HttpError(403, "This host name is not served. Use localhost, or add the name to api.allowedHosts.");
    }
    if (!routeOptions.url?.startsWith("/v1") && routeOptions.url !== "/metrics") return;
    const { origin, authorization = "" } = headers;
    const isOwn = origin === undefined || (URL.canParse(origin) && new URL(origin).host === headers.host);
    if (!isOwn || ["cross-site", "same-site"].includes(String(headers["sec-fetch-site"]))) {
      throw new HttpError(403, "Pages of other sites may not call this API.");
    }
    if (!reader && !writer) return;

    const given = hashOf(/^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? "");
    const [mayRead, mayWrite] = [reader, writer].map((known) => known !== undefined && timingSafeEqual(known, given));
    if (!mayRead && !mayWrite) throw new HttpError(401, "Send a valid token as `Authorization: Bearer TOKEN`.");
    if (!mayWrite && method !== "GET" && method !== "HEAD") throw new HttpError(403, "This token may only read.");
  };
}
